"use strict";
// The explorer: its menus, its two Bokeh plots, and the table of values under the pointer.

// Okabe and Ito's, as in the figures.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7A5195"];
const GREY = "#9aa3ad";

class Panel {
  constructor(id, xLabel, options, onPoint) {
    const tools = "box_zoom,pan,wheel_zoom,reset";
    const point = {execute: event => this.holds(event) && onPoint(event)};
    const plot = this.plot = Bokeh.Plotting.figure({
      tools, sizing_mode: "stretch_both", toolbar_location: "above", outline_line_color: null,
      x_axis_label: xLabel, y_axis_label: "Amplitude (µV)", ...options,
      js_event_callbacks: {mousemove: [point], tap: [point]},
    });
    // Bokeh leaves no room for the toolbar's dividers, and would move the reset tool into a menu.
    plot.toolbar.setv({logo: null, styles: {"min-width": "160px", translate: "-36px"}});
    // A finger must still scroll the page, until its owner picks a tool.
    plot.toolbar.active_drag = matchMedia("(pointer: coarse)").matches ? null : plot.toolbar.tools[0];
    for (const axis of plot.axes) {
      axis.setv({axis_label_text_font_style: "normal", major_label_text_font_size: "12px"});
    }
    const [xs, ys, colour, width] = ["xs", "ys", "colour", "width"].map(field => ({field}));
    [this.bands, this.lines] = [0, 1].map(
      () => new Bokeh.ColumnDataSource({data: {xs: [], ys: [], colour: [], width: []}}));
    plot.patches({xs, ys, fill_color: colour, fill_alpha: 0.18, line_color: null, source: this.bands});
    plot.multi_line({xs, ys, line_color: colour, line_width: width, line_join: "round", source: this.lines});
    this.cursor = new Bokeh.Span({dimension: "height", line_color: "#1c2430", line_dash: "dotted", level: "overlay"});
    plot.add_layout(new Bokeh.Span({dimension: "height", location: 0, line_color: GREY}));
    plot.add_layout(this.cursor);
    this.holder = document.getElementById(id);
  }

  holds({x, y}) {
    const {x_range: across, y_range: up} = this.plot;
    return x >= across.start && x <= across.end && y >= up.start && y <= up.end;
  }

  // The first trace is drawn last, and so on top.
  draw(traces, kind) {
    // Bokeh can find no range for an empty plot, so that is hidden instead.
    this.holder.style.opacity = traces.length ? "" : 0;
    if (!traces.length) return;
    const all = [...traces].reverse();
    this.lines.data = {
      xs: all.map(trace => trace[kind].x), ys: all.map(trace => trace[kind].y),
      colour: all.map(trace => trace.colour), width: all.map(trace => trace.width),
    };
    const named = all.filter(trace => trace.colour !== GREY);
    const banded = named.length > 4 ? [] : named.filter(trace => trace[kind].sem);
    const edge = ({y, sem}, sign) => y.map((value, k) => value + sign * sem[k]);
    this.bands.data = {
      xs: banded.map(trace => [...trace[kind].x, ...trace[kind].x.slice().reverse()]),
      ys: banded.map(trace => [...edge(trace[kind], 1), ...edge(trace[kind], -1).reverse()]),
      colour: banded.map(trace => trace.colour), width: banded.map(() => 0),
    };
    this.shown ??= Bokeh.Plotting.show(this.plot, this.holder);
  }
}

class Explorer {
  constructor({groups, subjects, channels, channel, conditions, note}) {
    this.groups = groups.length;
    // The groups that pool nothing follow the mean of all.
    this.apart = 1 + groups.slice(1).filter(one => !one.is_pooled).length;
    this.names = {
      who: [...groups, ...subjects].map(one => one.name),
      channel: channels,
      condition: conditions.map(one => one.name),
    };
    this.rates = conditions.map(one => one.rate_hz);
    this.form = document.querySelector("#explorer-body form").elements;
    for (const [key, names] of Object.entries(this.names)) {
      this.form[key].append(...names.map((name, k) => element("option", {value: k}, name)));
    }
    this.form.channel.value = channel;
    for (const option of [...this.form.overlay.options]) {
      if (option.value && this.others(option.value).length < 2) option.remove();
    }
    document.getElementById("explorer-note").textContent = note;
    this.kept = [];
    this.traces = [];
    this.pointer = {};
    this.turn = 0;
    const pointAt = kind => event => this.point(kind, event);
    this.panels = {
      wave: new Panel("wave", "Time from the stimulus (ms)",
        {x_range: new Bokeh.DataRange1d({range_padding: 0.01})}, pointAt("wave")),
      spectrum: new Panel("spectrum", "Frequency (Hz)",
        {x_range: [0, 60], y_range: new Bokeh.DataRange1d({start: 0})}, pointAt("spectrum")),
    };
    this.form.who.form.addEventListener("change", () => this.draw());
    this.form.keep.addEventListener("click", () => {
      this.kept.push(this.chosen());
      this.draw();
    });
    for (const link of document.querySelectorAll('a[href="#explorer"][data-subject]')) {
      link.addEventListener("click", () => {
        this.form.who.value = this.names.who.indexOf(link.dataset.subject, this.groups);
        this.draw();
      });
    }
    this.draw();
  }

  chosen() {
    return Object.fromEntries(Object.keys(this.names).map(key => [key, Number(this.form[key].value)]));
  }

  // How the traces of an overlay differ from the chosen one.
  others(overlay) {
    const [key, from, to] = {
      subjects: ["who", this.groups], groups: ["who", 1, this.apart],
      channels: ["channel", 0], conditions: ["condition", 0],
    }[overlay];
    return [...this.names[key].keys()].slice(from, to).map(k => ({[key]: k}));
  }

  label(place) {
    return Object.keys(this.names).map(key => this.names[key][place[key]]).join(" · ");
  }

  // The chosen trace, the kept ones and the overlay, each once. Too many for colours are grey.
  wanted() {
    const chosen = this.chosen(), overlay = this.form.overlay.value;
    const more = overlay ? this.others(overlay).map(change => ({...chosen, ...change})) : [];
    // Among groups, the mean of all would only be in the way.
    const first = overlay === "groups" && chosen.who === 0 ? [] : [chosen];
    const key = place => Object.values(place).join();
    const once = places => [...new Map(places.map(place => [key(place), place])).values()];
    const named = once([...first, ...this.kept]).length, all = once([...first, ...this.kept, ...more]);
    return all.map((place, k) => {
      const isGrey = k >= named && all.length > COLOURS.length;
      return {
        place,
        colour: isGrey ? GREY : COLOURS[k % COLOURS.length],
        width: isGrey ? 0.7 : k < first.length ? 2.2 : 1.4,
        release: this.kept.some(one => key(one) === key(place)) && (() => {
          this.kept = this.kept.filter(one => key(one) !== key(place));
          this.draw();
        }),
      };
    });
  }

  async draw() {
    const turn = ++this.turn, traces = this.wanted(), body = document.getElementById("explorer-body");
    body.setAttribute("aria-busy", true);
    for (const trace of traces) trace.wave = await curveOf(trace.place, this.form.level.checked);
    if (turn !== this.turn) return;
    this.traces = traces;
    const drawn = traces.filter(trace => trace.wave);
    for (const trace of drawn) trace.spectrum = trace.wave.spectrum();
    for (const [kind, panel] of Object.entries(this.panels)) panel.draw(drawn, kind);
    // Room for three harmonics. A zoom stays until that changes.
    const end = Math.min(
      Math.max(60, ...drawn.map(trace => 3.3 * this.rates[trace.place.condition])),
      Math.max(...drawn.map(trace => trace.wave.topHz)));
    const range = this.panels.spectrum.plot.x_range;
    if (drawn.length && end !== range.reset_end) range.setv({start: 0, end, reset_start: 0, reset_end: end});
    this.nearest = null;
    this.list();
    await Promise.all(Object.values(this.panels).map(panel => panel.shown));
    body.setAttribute("aria-busy", turn !== this.turn);
  }

  point(kind, {x, y}) {
    const drawn = this.traces.filter(trace => trace.wave);
    if (!drawn.length) return;
    const at = this.pointer[kind] = this.panels[kind].cursor.location = drawn[0][kind].nearest(x);
    const away = trace => Math.abs(trace[kind].at(at) - y);
    const greys = drawn.filter(trace => trace.colour === GREY && !Number.isNaN(away(trace)));
    this.nearest = greys.sort((a, b) => away(a) - away(b))[0];
    this.list();
  }

  list() {
    const table = document.getElementById("readout"), {wave: ms, spectrum: hz} = this.pointer;
    const [time, frequency] = table.querySelectorAll("th span");
    if (ms !== undefined) time.textContent = `${Number(ms.toFixed(1))} ms`;
    if (hz !== undefined) frequency.textContent = `${Number(hz.toFixed(3))} Hz`;
    const listed = this.traces.filter(trace => trace.colour !== GREY || trace === this.nearest);
    table.tBodies[0].replaceChildren(...listed.map(trace => this.row(trace, ms, hz)));
  }

  // Values get only the decimals that the packing has kept.
  row({place, colour, release, wave, spectrum}, ms, hz) {
    const swatch = element("span", {className: "swatch"});
    swatch.style.background = colour;
    const about = [wave?.count, colour === GREY && "nearest the pointer"].filter(Boolean).join(", ");
    const name = element("td", {}, swatch, this.label(place), " ", element("span", {className: "quiet"}, about));
    if (release) name.append(" ", element("button", {onclick: release, ariaLabel: "Remove"}, "×"));
    if (!wave) return element("tr", {}, name, element("td", {colSpan: 2, className: "n"}, "no such average"));
    const decimals = Math.min(Math.max(Math.round(-Math.log10(wave.size)), 0), 3);
    const value = (uv, digits) => element("td", {className: "n"}, Number.isNaN(uv) ? "–" : uv.toFixed(digits));
    return element("tr", {}, name,
      value(wave.at(ms), decimals), value(spectrum.at(hz), Math.min(decimals + 1, 3)));
  }
}

Bokeh.logger.set_level("warn");
if (IS_LIVE) new Explorer(DATA.explorer);
