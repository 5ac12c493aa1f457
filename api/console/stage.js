// A picture to zoom into, point at and drag handles on, by mouse, finger or keyboard.
// Positions are the picture's pixels, with each pixel's centre on a whole number.

import { button, fill, h, hint, row, svg } from "./dom.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const MAX_ZOOM = 32;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const stride = (event) => (event.shiftKey ? 10 : event.ctrlKey ? 0.2 : 1);

export const line = (points, kind) => svg("polyline", { class: kind, points: points.join(" ") });

export class Stage {
  /** Set this to take points: by a click, or by the arrow keys and Enter. */
  onPoint = null;
  /** Set this to say where the zoom buttons aim. */
  focus = null;
  #size = [640, 480];
  #centre = [320, 240];
  #aim = [320, 240];
  #zoom = 1;
  #handles = [];
  #image = svg("image", { x: -0.5, y: -0.5 });
  #drawing = svg("g");
  #grips = svg("g");
  #cross = svg("path", { class: "aim", d: "M-14 0h10m8 0h10M0 -14v10m0 8v10" });

  constructor(label, signal) {
    this.canvas = svg("svg", { class: "stage", tabindex: 0, role: "group", "aria-label": label }, this.#image, this.#drawing, this.#grips, this.#cross);
    this.canvas.addEventListener("pointerdown", (event) => this.#press(event));
    this.canvas.addEventListener("keydown", (event) => this.#key(event));
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoomBy(event.deltaY < 0 ? 1.25 : 0.8, this.#at(event));
    }, { passive: false });
    const zooms = [["Zoom in", 2], ["Zoom out", 0.5], ["Whole picture", 0]].map(([name, factor]) =>
      button(name, () => this.#zoomBy(factor, this.focus?.() ?? this.#centre, true)),
    );
    this.element = h("div", {}, this.canvas, row(zooms, hint("Drag to pan. Arrow keys move a handle; Shift is coarse and Ctrl fine.")));
    const watcher = new ResizeObserver(() => this.#layOut());
    watcher.observe(this.canvas);
    signal.addEventListener("abort", () => watcher.disconnect());
  }

  show(url, width, height) {
    if (width !== this.#size[0] || height !== this.#size[1]) {
      [this.#size, this.#centre, this.#aim, this.#zoom] = [[width, height], [width / 2, height / 2], [width / 2, height / 2], 1];
    }
    for (const [name, value] of Object.entries({ href: url, width, height })) this.#image.setAttribute(name, value);
    this.#layOut();
  }

  draw(...shapes) {
    fill(this.#drawing, shapes);
    this.#layOut();
  }

  /** Each handle has a `name`, `at()` for where it is, and `move(point)`. */
  setHandles(handles) {
    this.#handles = handles.map((handle) => {
      const grip = svg("g", { class: "handle", tabindex: 0, role: "button", "aria-label": handle.name }, svg("circle", { class: "reach", r: 22 }), svg("circle", { r: 11 }), svg("circle", { class: "dot", r: 1.5 }));
      const move = ([x, y]) => {
        handle.move([clamp(x, 0, this.#size[0] - 1), clamp(y, 0, this.#size[1] - 1)]);
        this.#layOut();
      };
      grip.addEventListener("pointerdown", (event) => {
        const [from, start] = [this.#at(event), handle.at()];
        event.stopPropagation();
        this.#drag(event, (next) => move(this.#at(next).map((value, axis) => start[axis] + value - from[axis])));
      });
      grip.addEventListener("keydown", (event) => {
        if (!ARROWS[event.key]) return;
        event.preventDefault();
        move(handle.at().map((value, axis) => value + stride(event) * ARROWS[event.key][axis]));
      });
      return { ...handle, grip };
    });
    fill(this.#grips, this.#handles.map((handle) => handle.grip));
    this.#layOut();
  }

  #at(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.canvas.getScreenCTM().inverse());
    return [x, y];
  }

  #drag(event, onMove, onEnd) {
    const done = new AbortController();
    const { signal } = done;
    this.canvas.setPointerCapture(event.pointerId);
    this.canvas.addEventListener("pointermove", onMove, { signal });
    this.canvas.addEventListener("pointerup", (last) => onEnd?.(last), { signal });
    this.canvas.addEventListener("lostpointercapture", () => done.abort(), { signal });
  }

  #press(event) {
    const held = this.#at(event);
    let panned = false;
    this.#drag(event, (next) => {
      panned ||= Math.hypot(next.clientX - event.clientX, next.clientY - event.clientY) > 6;
      if (!panned) return;
      const now = this.#at(next);
      this.#centre = this.#centre.map((value, axis) => value + held[axis] - now[axis]);
      this.#layOut();
    }, () => panned || this.#point(held));
  }

  #point(point) {
    if (point.every((value, axis) => value >= 0 && value <= this.#size[axis] - 1)) this.onPoint?.(point);
  }

  #key(event) {
    if (event.target !== this.canvas) return;
    if (ARROWS[event.key]) {
      this.#aim = this.#aim.map((value, axis) => clamp(value + stride(event) * ARROWS[event.key][axis], 0, this.#size[axis] - 1));
      this.#centre = this.#aim;
      this.#layOut();
    } else if (event.key === "Enter") this.#point(this.#aim);
    else if (event.key === "+" || event.key === "-") this.#zoomBy(event.key === "+" ? 2 : 0.5, this.#aim, true);
    else return;
    event.preventDefault();
  }

  #zoomBy(factor, about, centred = false) {
    const zoom = clamp(this.#zoom * factor, 1, MAX_ZOOM);
    this.#centre = centred ? about : this.#centre.map((value, axis) => about[axis] + ((value - about[axis]) * this.#zoom) / zoom);
    this.#zoom = zoom;
    this.#layOut();
  }

  #layOut() {
    const seen = this.#size.map((side) => side / this.#zoom);
    this.#centre = this.#centre.map((value, axis) => clamp(value, seen[axis] / 2, this.#size[axis] - seen[axis] / 2));
    // The margin keeps a handle on the picture's border whole, and within reach.
    const box = seen.map((side) => side + 0.05 * Math.max(...seen));
    this.canvas.setAttribute("viewBox", [...this.#centre.map((value, axis) => value - box[axis] / 2 - 0.5), ...box].join(" "));
    const scale = 1 / (this.canvas.getScreenCTM()?.a || 1);
    const place = (element, [x, y]) => element.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    for (const handle of this.#handles) place(handle.grip, handle.at());
    for (const spot of this.#drawing.querySelectorAll("[data-at]")) place(spot, spot.dataset.at.split(","));
    place(this.#cross, this.#aim);
  }
}

/** A point with its name, of the same size at any zoom. */
export const spot = (point, name) => svg("g", { class: "spot", "data-at": point.join() }, svg("circle", { r: 5 }), svg("text", { x: 9, y: -8 }, name));
