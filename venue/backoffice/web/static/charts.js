// <day-chart kind="…" data-points="…">, drawn with uPlot. console.js renews the points.
"use strict";

const NEW_YORK = new Intl.DateTimeFormat("en-GB", { timeZone: "America/New_York", timeStyle: "medium" });
const clock = (seconds) => NEW_YORK.format(seconds * 1000);
const figure = (value, places = 0) => value.toLocaleString("en-US", { minimumFractionDigits: places });
const bars = uPlot.paths.bars({ size: [0.8, 28] });
const steps = uPlot.paths.stepped({ align: 1 });
const fromZero = (_, least, most) => [Math.min(0, least * 1.1), Math.max(1, most * 1.1)];

// Each line is a list among the points, with its label, its colour and its places of decimals.
const KINDS = {
  volume: {
    range: fromZero,
    lines: [
      ["contracts", "Contracts", "--link", 0, { paths: bars, alpha: 0.45, solid: true }],
      ["in_auctions", "Of them in auctions", "--link", 0, { paths: bars, solid: true }],
    ],
  },
  improvement: {
    range: fromZero,
    lines: [["saved", "Saved, $", "--good", 2, { paths: steps, shaded: true }]],
  },
  prices: {
    places: 2,
    // The lowest quarter is left to the volume.
    range: (_, least, most) => {
      const span = Math.max(most - least, 0.04);
      return [least - span * 0.45, most + span * 0.12];
    },
    lines: [
      ["prices", "Price", "--link", 2, { paths: steps, dotted: true }],
      ["volumes", "Volume", "--edge", 0, { paths: uPlot.paths.bars({ size: [1, 8, 2] }), solid: true, scale: "volume" }],
    ],
  },
};

class DayChart extends HTMLElement {
  static observedAttributes = ["data-points"];

  connectedCallback() {
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(this);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      this.clear();
      this.attributeChangedCallback();
    });
  }

  attributeChangedCallback() {
    const kind = KINDS[this.getAttribute("kind")];
    this.points = JSON.parse(this.dataset.points);
    this.querySelector(".nothing").hidden = this.points.times.length > 0;
    if (!this.points.times.length) return this.clear();
    const data = [this.points.times, ...kind.lines.map(([name]) => this.points[name].map(Number))];
    if (this.plot) this.plot.setData(data);
    else this.plot = new uPlot(this.options(kind), data, this);
  }

  clear() {
    this.plot?.destroy();
    this.plot = null;
  }

  size() {
    const style = getComputedStyle(this);
    const width = this.clientWidth - 2 * parseInt(style.paddingLeft);
    return { width, height: parseInt(style.getPropertyValue("--height")) };
  }

  // A canvas cannot read the style sheet's variables.
  colour(name) {
    this.style.color = `var(${name})`;
    const colour = getComputedStyle(this).color;
    this.style.color = "";
    return colour;
  }

  line([, label, name, places, { solid, shaded, dotted, alpha = 1, ...more }]) {
    const colour = this.colour(name);
    const tint = (opacity) => colour.replace(")", `, ${opacity})`);
    return {
      label,
      stroke: solid ? undefined : colour,
      width: solid ? 0 : 2,
      fill: solid ? tint(alpha) : shaded ? tint(0.12) : undefined,
      points: { show: dotted ? (plot) => plot.data[0].length < 80 : false, size: 5, fill: colour },
      // Away from the pointer, the legend gives the latest figures.
      value: (plot, value, series) => figure(value ?? plot.data[series].at(-1), places),
      ...more,
    };
  }

  options(kind) {
    const [faint, line] = [this.colour("--faint"), this.colour("--line")];
    const axis = { stroke: faint, font: `11px ${getComputedStyle(this).fontFamily}`, ticks: { show: false } };
    const margin = (least, most) => Math.max(this.points.step_s, (most - least) / 60);
    const whole = kind.places ? [0.01, 0.02, 0.05, 0.1, 0.2, 0.5] : [];
    const sizes = [...whole, ...[...Array(10).keys()].flatMap((n) => [1, 2, 5].map((it) => it * 10 ** n))];
    return {
      ...this.size(),
      padding: [8, 12, 0, 0],
      cursor: { drag: { x: false, y: false }, y: false, points: { show: false } },
      tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "America/New_York"),
      scales: {
        x: { range: (_, least, most) => [least - margin(least, most), most + margin(least, most)] },
        y: { range: kind.range },
        volume: { range: (_, least, most) => [0, most * 4.5] },
      },
      axes: [
        {
          ...axis,
          size: 26,
          space: 70,
          grid: { show: false },
          incrs: [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 43200, 86400, 604800],
          values: (_, times, axis, space, step) => times.map((time) => clock(time).slice(0, step < 60 ? 8 : 5)),
        },
        {
          ...axis,
          size: (_, labels) => 14 + 6.5 * Math.max(4, ...(labels ?? []).map((label) => label.length)),
          incrs: sizes,
          grid: { stroke: line, width: 1 },
          values: (_, values) => values.map((value) => figure(value, kind.places)),
        },
      ],
      series: [
        { label: "At", value: (plot, time) => clock(time ?? plot.data[0].at(-1)) },
        ...kind.lines.map((each) => this.line(each)),
      ],
    };
  }
}

customElements.define("day-chart", DayChart);
