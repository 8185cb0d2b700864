"use strict";
// What the page's other scripts share. Names from a study reach the page only through
// `element`, which makes text of them, and never through innerHTML or Bokeh's labels.

const DATA = JSON.parse(document.getElementById("data").textContent);

// The inverse of publish/packing.py.
async function unpack(text) {
  const characters = atob(text), bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A browser from before 2023 cannot unpack, and keeps the plain page.
const IS_LIVE = "DecompressionStream" in window;
document.documentElement.classList.toggle("live", IS_LIVE);
