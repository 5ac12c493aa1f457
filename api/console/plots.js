// Plots, by uPlot. Each line differs in shape or dash as well as in colour.

import { h } from "./dom.js";
import { count, fixed, METHODS } from "./words.js";

const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const FONT = "14px system-ui, sans-serif";

function plot(label, height, options, signal) {
  const element = h("div", { class: "plot", role: "img", "aria-label": label });
  const axis = (more) => ({ stroke: colour("soft"), font: FONT, labelFont: FONT, grid: { stroke: colour("line"), width: 1 }, ticks: { show: false }, ...more });
  const chart = new uPlot(
    { width: 300, height, padding: [14, 28, 0, 0], legend: { show: false }, cursor: { show: false }, ...options, axes: options.axes.map(axis) },
    options.series.map(() => []),
    element,
  );
  const watcher = new ResizeObserver(() => element.clientWidth && chart.setSize({ width: element.clientWidth, height }));
  watcher.observe(element);
  signal.addEventListener("abort", () => (watcher.disconnect(), chart.destroy()));
  return { element, chart };
}

/** Straight lines across a plot, each with its name, stacked so that no two names collide. */
function rules(chart, lines) {
  const { ctx, bbox } = chart;
  const unit = uPlot.pxRatio;
  ctx.save();
  Object.assign(ctx, { font: `${13 * unit}px system-ui, sans-serif`, lineWidth: 1.25 * unit, textBaseline: "bottom", textAlign: "left" });
  let level = 0;
  for (const { x, y, name, dash, tint, under } of lines) {
    const at = x == null ? chart.valToPos(y, "y", true) : chart.valToPos(x, "x", true);
    if (x != null && at > bbox.left + bbox.width) continue;
    ctx.strokeStyle = colour(tint);
    ctx.setLineDash(dash.map((length) => length * unit));
    ctx.stroke(new Path2D(x == null ? `M${bbox.left} ${at}h${bbox.width}` : `M${at} ${bbox.top}v${bbox.height}`));
    const width = ctx.measureText(name).width;
    const left = x == null ? bbox.left + 6 * unit : at + (at + width + 8 * unit > bbox.left + bbox.width ? -width - 5 * unit : 5 * unit);
    const bottom = x == null ? at + (under ? 16 : -2) * unit : under ? bbox.top + bbox.height - 4 * unit : bbox.top + 18 * unit * ++level;
    ctx.fillStyle = colour("card");
    ctx.fillRect(left - unit, bottom - 14 * unit, width + 2 * unit, 14 * unit);
    ctx.fillStyle = colour(tint);
    ctx.fillText(name, left, bottom);
  }
  ctx.restore();
}

function signs(chart, points, sign, tint) {
  const { ctx } = chart;
  const unit = uPlot.pxRatio;
  const shapes = { triangle: "M0 -7l6 -11h-12z", square: "M-7 -7h14v14h-14z", cross: "M-5 -5l10 10m0 -10l-10 10" };
  for (const [x, y] of points) {
    ctx.save();
    ctx.setTransform(unit, 0, 0, unit, chart.valToPos(x, "x", true), chart.valToPos(y, "y", true));
    Object.assign(ctx, { strokeStyle: colour(tint), fillStyle: colour(tint), lineWidth: 1.75 });
    ctx.setLineDash([]);
    ctx[sign === "triangle" ? "fill" : "stroke"](new Path2D(shapes[sign]));
    ctx.restore();
  }
}

export function crackCurve(signal, height = 340) {
  let shown = { curve: [], beachmarks: [] };
  let cursor;
  const predicted = () => ["esed", "tcd"].map((method) => [method, shown.predictions?.[method]?.cm]).filter(([, life]) => life);

  function annotate(chart) {
    const at = (points, length) => points.map((point) => [point.cycles, length(point) ?? 0]);
    const edited = shown.curve.filter((point) => point.correction);
    const niMm = shown.initiation?.length_mm;
    rules(chart, [
      { y: 0.5, name: "N0.5", dash: [2, 4], tint: "soft", under: niMm > 0.5 },
      ...(niMm ? [{ y: niMm, name: `Ni, ${fixed(niMm, 2)} mm`, dash: [2, 4], tint: "soft", under: niMm <= 0.5 }] : []),
      ...predicted().map(([method, x]) => ({ x, name: `${METHODS[method]} predicts ${count(x)}`, dash: [8, 5], tint: "second" })),
      ...(cursor ? [{ x: cursor.cycles, name: cursor.name, dash: [], tint: "ink", under: true }] : []),
    ]);
    signs(chart, at(shown.beachmarks, (mark) => mark.length_mm), "triangle", "mark");
    signs(chart, at(edited.filter((point) => point.length_mm != null), (point) => point.length_mm), "square", "ink");
    signs(chart, at(edited, (point) => point.correction.automatic_length_mm), "cross", "soft");
  }

  function xRange() {
    const now = Math.max(shown.curve.at(-1)?.cycles ?? 0, cursor?.cycles ?? 0, 2000);
    const near = predicted().map(([, life]) => life).filter((life) => life < Math.max(3 * now, 100_000));
    return [0, 1.05 * Math.max(now, ...near)];
  }

  const longest = () => shown.curve.reduce((most, point) => Math.max(most, point.length_mm ?? 0, point.correction?.automatic_length_mm ?? 0), 1);
  const { element, chart } = plot("Surface crack length against cycles", height, {
    scales: { x: { time: false, range: xRange }, y: { range: () => [0, 1.12 * longest()] } },
    axes: [{ label: "Cycles", size: 28, space: 90, values: (_, ticks) => ticks.map(count) }, { label: "Surface length 2b, mm", values: (_, ticks) => ticks }],
    series: [{}, { stroke: colour("accent"), width: 2, spanGaps: true, points: { show: true, size: 6, fill: colour("accent") } }],
    hooks: { draw: [annotate] },
  }, signal);
  const key = h("p", { class: "hint key" }, ["● reading", "▼ beach mark", "□ corrected", "× automatic", "╌ Ni by Coffin-Manson"].map((words) => h("span", {}, words)));
  return {
    element: h("div", {}, element, key),
    show(results, mark) {
      shown = results;
      cursor = mark;
      const counted = results.curve.length ? results.curve : [{ cycles: 0 }];
      chart.setData([counted.map((point) => point.cycles), counted.map((point) => (point.status === "unconfirmed" ? null : (point.length_mm ?? null)))]);
    },
  };
}

/** Two cycles of each block, and one of the first overload, side by side. */
export function waveform(signal) {
  let limit = 0;
  let lowest = 0;
  const { element, chart } = plot("Force through two cycles of each block", 210, {
    scales: { x: { time: false }, y: { range: () => [1.1 * lowest, 1.15 * limit] } },
    axes: [{ label: "Time, s", size: 28, values: (_, ticks) => ticks }, { label: "Force, N", size: 60, values: (_, ticks) => ticks.map(count) }],
    series: [{}, { stroke: colour("accent"), width: 2, points: { show: false } }, { stroke: colour("mark"), width: 2, dash: [6, 4], points: { show: false } }],
    hooks: { draw: [(drawn) => limit && rules(drawn, [{ y: limit, name: `Force limit, ${count(limit)} N`, dash: [2, 4], tint: "soft" }])] },
  }, signal);
  return {
    element,
    show(checked) {
      const data = [[], [], []];
      let start = 0;
      const waves = [...checked.blocks.slice(0, 8).map((load) => [load, 2, 1]), ...checked.beachmarks.slice(0, 1).map((load) => [load, 1, 2])];
      for (const [load, cycles, series] of waves) {
        for (let step = 0; step <= 48 * cycles; step++) {
          data[0].push(start + step / 48 / load.frequency_hz);
          for (const at of [1, 2]) data[at].push(at === series ? load.mean_n - load.amplitude_n * Math.cos((step * Math.PI) / 24) : null);
        }
        start += cycles / load.frequency_hz + 1e-9;
      }
      limit = checked.force_limit_n;
      lowest = checked.blocks.reduce((least, load) => Math.min(least, load.valley_n), 0);
      chart.setData(data);
    },
  };
}
