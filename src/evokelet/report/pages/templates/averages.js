"use strict";
// The explorer's numbers: the traces that publish/explorer.py packed, their means and spectra.

// Values y at x = (first + k) × step.
class Curve {
  constructor(y, first, step, more = {}) {
    Object.assign(this, more, {y, first, step});
    this.x = y.map((_, k) => (first + k) * step);
  }

  // On a straight line between samples, and NaN beyond them.
  at(x) {
    const place = x / this.step - this.first, last = this.y.length - 1;
    if (!(place > -1e-6 && place < last + 1e-6)) return NaN;
    const k = Math.max(0, Math.floor(place)), share = place - k;
    return this.y[k] * (1 - share) + this.y[Math.min(k + 1, last)] * share;
  }

  nearest(x) {
    return this.x[Math.min(Math.max(Math.round(x / this.step) - this.first, 0), this.x.length - 1)];
  }

  // Less its mean before the stimulus, or with no such time, its whole mean.
  levelled() {
    const part = this.first < 0 ? this.y.subarray(0, -this.first) : this.y;
    const level = part.reduce((sum, value) => sum + value) / part.length;
    return new Curve(this.y.map(value => value - level), this.first, this.step, this);
  }

  // From the stimulus on, with no window and without 0 Hz.
  spectrum() {
    const after = this.y.subarray(-this.first), stepHz = 1000 / (after.length * this.step);
    return new Curve(amplitudes(after).slice(1, 1 + this.topHz / stepHz + 1e-6), 1, stepHz);
  }
}

async function subjectCurve(subject, channel, condition) {
  const average = subject.averages[condition], row = subject.channels.indexOf(channel);
  if (!average || row < 0) return null;
  const bytes = await (average.bytes ??= unpack(average.data));
  const {samples} = average, rows = subject.channels.length, head = new DataView(bytes);
  const low = head.getFloat32(8 * row, true), size = head.getFloat32(8 * row + 4, true);
  if (!Number.isFinite(low + size)) return null;
  const planes = new Uint8Array(bytes, 8 * rows), y = new Float64Array(samples);
  for (let k = 0, level = 0; k < samples; k++) {
    const folded = planes[row * samples + k] | planes[(rows + row) * samples + k] << 8;
    level += (folded >> 1) ^ -(folded & 1);
    y[k] = low + level * size;
  }
  const count = average.epochs ? `${average.epochs} epoch${average.epochs > 1 ? "s" : ""}` : "";
  return new Curve(y, -average.before, average.step_ms, {topHz: average.top_hz, size, count});
}

// At the times of the fastest, as far as all of them reach, like the grand averages.
function meanCurve(curves) {
  const n = curves.length, fastest = curves.reduce((a, b) => b.step < a.step ? b : a);
  const x = fastest.x.filter(time => curves.every(curve => !Number.isNaN(curve.at(time))));
  const y = x.map(time => curves.reduce((sum, curve) => sum + curve.at(time), 0) / n);
  const sem = n > 1 && x.map((time, k) => Math.sqrt(
    curves.reduce((sum, curve) => sum + (curve.at(time) - y[k]) ** 2, 0) / (n - 1) / n));
  return new Curve(y, Math.round(x[0] / fastest.step), fastest.step, {
    sem,
    topHz: Math.min(...curves.map(curve => curve.topHz)),
    size: curves.reduce((sum, curve) => sum + curve.size, 0) / n / Math.sqrt(n),
    count: `${n} subject${n > 1 ? "s" : ""}`,
  });
}

// `who` counts through the groups and then the subjects. Null if none of them has the trace.
async function curveOf({who, channel, condition}, isLevelled) {
  const {groups, subjects} = DATA.explorer, members = groups[who]?.members ?? [who - groups.length];
  const found = await Promise.all(members.map(k => subjectCurve(subjects[k], channel, condition)));
  const curves = found.filter(Boolean).map(curve => isLevelled ? curve.levelled() : curve);
  if (!curves.length) return null;
  return groups[who] ? meanCurve(curves) : curves[0];
}
