"use strict";
// The amplitude spectrum of a trace of any length. Padding would move the bins off a steady
// state's harmonics, so this is Bluestein's method: the transform as a convolution with a chirp.

// In place, for a length that is a power of two. Swapping re and im gives the inverse, unscaled.
function fft(re, im) {
  const n = re.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos(Math.PI * k / half), sin = -Math.sin(Math.PI * k / half);
      for (let a = k, b = k + half; b < n; a += 2 * half, b += 2 * half) {
        const x = re[b] * cos - im[b] * sin, y = re[b] * sin + im[b] * cos;
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
}

// The amplitude of the sinusoid with k cycles in `values`, for each k below half their number.
function amplitudes(values) {
  const n = values.length, size = 2 ** Math.ceil(Math.log2(2 * n));
  const [re, im, chirpRe, chirpIm] = Array.from({length: 4}, () => new Float64Array(size));
  for (let k = 0; k < n; k++) {
    const angle = Math.PI * (k * k % (2 * n)) / n, back = (size - k) % size;
    chirpRe[k] = chirpRe[back] = Math.cos(angle);
    chirpIm[k] = chirpIm[back] = Math.sin(angle);
    re[k] = values[k] * chirpRe[k];
    im[k] = -values[k] * chirpIm[k];
  }
  fft(re, im);
  fft(chirpRe, chirpIm);
  for (let k = 0; k < size; k++) {
    [re[k], im[k]] = [re[k] * chirpRe[k] - im[k] * chirpIm[k], re[k] * chirpIm[k] + im[k] * chirpRe[k]];
  }
  fft(im, re);
  return re.slice(0, Math.ceil(n / 2)).map((x, k) => 2 * Math.hypot(x, im[k]) / (size * n));
}
