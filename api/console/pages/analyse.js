// Analyses of uploaded files. Their forms come from the server's own description of its routes.

import { alarm, button, card, field, fill, h, hint, row, table, tick } from "../dom.js";
import { API, post } from "../rest.js";
import { mayOperate } from "../station.js";
import { numberFrom, sentence } from "../words.js";

function inputFor(name, described, required) {
  const schema = { ...described, ...described.anyOf?.[0] };
  const item = schema.items ?? schema;
  const label = `${described.title}${required ? "" : " (optional)"}`;
  if (item.format === "binary" || item.contentMediaType) {
    const input = h("input", { type: "file", multiple: schema.type === "array" });
    return { name, element: field(label, input, described.description), values: () => [...input.files] };
  }
  if (schema.type === "boolean") {
    const input = h("input", { type: "checkbox", checked: schema.default });
    return { name, element: tick(input, described.description ?? described.title), values: () => [input.checked] };
  }
  const numeric = ["number", "integer"].includes(schema.type);
  const input = schema.enum
    ? h("select", {}, schema.default == null && h("option", {}, ""), schema.enum.map((value) => h("option", { selected: value === schema.default }, value)))
    : h("input", { inputmode: numeric && "decimal", placeholder: schema.default });
  function values() {
    if (!input.value.trim()) return [];
    const value = numeric ? numberFrom(input.value, schema.type === "integer") : input.value.trim();
    if (Number.isNaN(value)) throw new Error(`${described.title}: write a number such as 1400 or 1.4.`);
    return [value];
  }
  return { name, element: field(label, input, described.description), values };
}

function outcome(done) {
  const link = (name) => `${API}/analyses/${done.id}/${name.split("/").map(encodeURIComponent).join("/")}`;
  const plain = Object.entries(done.result).filter(([key, value]) => typeof value === "number" && !key.endsWith("_px"));
  const main = done.files.filter((name) => !name.includes("/"));
  const page = main.find((name) => name.endsWith(".html"));
  return card("Result",
    (done.result.warnings ?? []).map((words) => alarm("warning", words)),
    (done.result.notes ?? []).map((words) => alarm("note", words)),
    row(main.map((name) => h("a", { class: "button", href: link(name), download: name }, name)), h("a", { class: "button", href: `${API}/analyses/${done.id}`, download: "analysis.zip" }, "Everything, ZIP")),
    page ? h("iframe", { src: link(page), title: "The report", sandbox: true })
      : plain.length > 0 && table(["Quantity", "Value"], plain.map(([key, value]) => [sentence(key), String(Number(value.toPrecision(6)))]), [1]));
}

export async function analyse(view, signal, wanted) {
  const described = await (await fetch("/openapi.json")).json();
  const kinds = Object.entries(described.paths).filter(([path, route]) => path.startsWith(`${API}/analyses/`) && route.post);
  const [path, { post: route }] = kinds.find(([each]) => each.endsWith(`/${wanted}`)) ?? kinds[0];
  const schema = described.components.schemas[Object.values(route.requestBody.content)[0].schema.$ref.split("/").at(-1)];
  const inputs = Object.entries(schema.properties).map(([name, each]) => inputFor(name, each, schema.required?.includes(name)));
  const result = h("div");

  async function run() {
    const form = new FormData();
    for (const { name, values } of inputs) for (const value of values()) form.append(name, value);
    fill(result);
    fill(result, outcome(await post(path.slice(API.length), form)));
  }

  const tabs = kinds.map(([each, { post: { summary } }]) => h("a", { href: `#/analyse/${each.split("/").at(-1)}`, "aria-current": each === path && "page" }, summary));
  fill(view, h("div", { class: "heading" }, h("h1", {}, "Analyse"), h("nav", { class: "tabs", "aria-label": "Analyses" }, tabs)),
    card(route.summary, hint(route.description), h("div", { class: "fields wide" }, inputs.map((input) => input.element)),
      row(button("Analyse", run, { class: "primary", disabled: !mayOperate() }))), result);
}
