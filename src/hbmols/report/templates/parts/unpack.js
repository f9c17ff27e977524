// The inverse of packing.py.

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

const inflated = (base64) =>
  new Response(new Response(bytesOf(base64)).body.pipeThrough(new DecompressionStream("deflate")));

const unpackFloats = (base64) => new Float64Array(bytesOf(base64).buffer);
const unpackJson = (base64) => inflated(base64).json();

async function unpackColumns({ layout, deflated }) {
  const bytes = new Uint8Array(await inflated(deflated).arrayBuffer());
  let at = 0;
  return layout.map(([length, least, width]) => {
    const column = new Float64Array(length).fill(least);
    for (let plane = 0, worth = 1; plane < width; plane++, worth *= 256) {
      for (let row = 0; row < length; row++) column[row] += worth * bytes[at++];
    }
    return column;
  });
}
