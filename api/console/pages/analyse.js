// Analyses of uploaded files. Their forms come from the server's own description of its routes.

import { alarm, button, card, field, fill, h, hint, row, table, tick } from "../dom.js";
import { API, post } from "../rest.js";
import { mayOperate } from "../station.js";
import { numberFrom, sentence } from "../words.js";

function inputFor(name, described, required) {
  const schema = { ...described, ...described.anyOf?.[0] };
  const item = schema.items ?? schema;
  const label = `${described.title}${required ? " *" : ""}`;
  if (item.format === "binary" || item.contentMediaType) {
    const input = h("input", { type: "file", multiple: schema.type === "array" });
    return { name, element: field(label, input, described.description), values: () => [...input.files] };
  }
  if (schema.type === "boolean") {
    const input = h("input", { type: "checkbox", checked: schema.default });
    return { name, element: tick(input, described.description ?? described.title), values: () => [input.checked] };
  }
  const numeric = ["number", "integer"].includes(item.type);
  const input = schema.enum
    ? h("select", {}, schema.default == null && h("option", {}, ""), schema.enum.map((value) => h("option", { selected: value === schema.default }, value)))
    : h("input", { inputmode: numeric && "decimal", placeholder: schema.default });
  function values() {
    const typed = (schema.items ? input.value.split(";") : [input.value]).map((text) => text.trim()).filter(Boolean);
    const read = numeric ? typed.map((text) => (text === "inf" ? text : numberFrom(text, item.type === "integer"))) : typed;
    if (read.some(Number.isNaN)) throw new Error(`${described.title}: write a number such as 1400 or 1.4.`);
    return read;
  }
  return { name, element: field(label, input, `${described.description ?? ""}${schema.items ? " Part them by semicolons." : ""}`), values };
}

const isPlain = (value) => value === null || typeof value !== "object";
const shown = (value) => (typeof value === "number" ? String(Number(value.toPrecision(6))) : String(value ?? "–"));

/** For a result with no report: its figures, and each of its lists as a table. */
function tables(result) {
  const figures = Object.entries(result).filter(([, value]) => typeof value === "number");
  const lists = Object.values(result).filter((value) => Array.isArray(value) && value.length && !isPlain(value[0]));
  const flat = (item, before = "") => Object.entries(item).flatMap(([key, value]) =>
    isPlain(value) ? [[before + key, value]] : key === "predictions" || before ? flat(value, before ? `${before}${key} ` : " ") : []);
  return [
    figures.length > 0 && table(["Quantity", "Value"], figures.map(([key, value]) => [sentence(key), shown(value)]), [1]),
    lists.map((list) => {
      const rows = list.slice(0, 500).map((item) => Object.fromEntries(flat(item)));
      const keys = [...new Set(rows.flatMap(Object.keys))].filter((key) => !key.endsWith("_reason"));
      return [table(keys, rows.map((each) => keys.map((key) => shown(each[key])))), list.length > 500 && hint("The first 500 rows.")];
    }),
  ];
}

function outcome(done) {
  const link = (name) => `${API}/analyses/${done.id}/${name.split("/").map(encodeURIComponent).join("/")}`;
  const main = done.files.filter((name) => !name.includes("/"));
  const page = main.find((name) => name.endsWith(".html"));
  return card("Result",
    (done.result.warnings ?? []).map((words) => alarm("warning", words)),
    (page ? [] : (done.result.notes ?? [])).map((words) => alarm("note", words)),
    row(main.map((name) => h("a", { class: "button", href: link(name), download: name }, name)), h("a", { class: "button", href: `${API}/analyses/${done.id}`, download: "analysis.zip" }, "Everything, ZIP")),
    page ? h("iframe", { src: link(page), title: "The report", sandbox: true }) : tables(done.result));
}

export async function analyse(view, signal, wanted) {
  const described = await (await fetch("/openapi.json")).json();
  const kinds = Object.entries(described.paths).filter(([path, route]) => path.startsWith(`${API}/analyses/`) && route.post);
  const [path, { post: route }] = kinds.find(([each]) => each.endsWith(`/${wanted}`)) ?? kinds[0];
  const schema = described.components.schemas[Object.values(route.requestBody.content)[0].schema.$ref.split("/").at(-1)];
  const inputs = Object.entries(schema.properties).map(([name, each]) => ({ group: each.group, ...inputFor(name, each, schema.required?.includes(name)) }));
  const groups = [...Map.groupBy(inputs, (input) => input.group)].map(([group, members], at) => {
    const fields = h("div", { class: "fields wide" }, members.map((input) => input.element));
    return group ? h("details", { open: at === 1 }, h("summary", {}, group), fields) : fields;
  });
  const result = h("div");

  async function run() {
    const form = new FormData();
    for (const { name, values } of inputs) for (const value of values()) form.append(name, value);
    fill(result);
    fill(result, outcome(await post(path.slice(API.length), form))).scrollIntoView();
  }

  const tabs = kinds.map(([each, { post: { summary } }]) => h("a", { href: `#/analyse/${each.split("/").at(-1)}`, "aria-current": each === path && "page" }, summary));
  fill(view, h("div", { class: "heading" }, h("h1", {}, "Analyse"), h("nav", { class: "tabs", "aria-label": "Analyses" }, tabs)),
    card(route.summary, hint(route.description), groups,
      row(button("Analyse", run, { class: "primary", disabled: !mayOperate() }))), result);
}
