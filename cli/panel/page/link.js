// The WebSocket to the program, and what comes over it. It reconnects for as long as the token holds.

/**
 * @typedef {{ name: string, unit: string, initial: number, min: number | null, max: number | null,
 *   logarithmic: boolean, cc: number }} Param
 * @typedef {{ path: string, rate: number, outputs: number, probes: string[], params: Param[],
 *   channels: number[], input: boolean }} Patch
 * @typedef {{ values: [name: string, value: number][] }} Values
 * @typedef {{ reload: string, time: number, kind: string, text: string, line?: number,
 *   first?: number, source?: string[] }} Notice
 * @typedef {{ peaks: number[], load: number, dropouts: number, unconverged: number }} Status
 * @typedef {{ readings?: [hz: number, db: number, degrees: number][], reason?: string }} Response
 * @typedef {object} Listener
 * @property {(patch: Patch) => void} patch
 * @property {(notice: Notice) => void} notice
 * @property {(values: Values) => void} values
 * @property {(response: Response) => void} response
 * @property {(status: Status) => void} status
 * @property {(chunks: ArrayBuffer) => void} sound
 * @property {(forGood: boolean) => void} away
 */

const TOPICS = /** @type {const} */ (["patch", "notice", "values", "response", "status", "sound"]);
const RETRY = 500; // milliseconds

/** @type {WebSocket | null} */
let socket = null;

/** @param {(string | number)[]} words */
export function send(...words) {
  if (socket && socket.readyState === WebSocket.OPEN) socket.send(words.join(" "));
}

/** @param {Listener} listener */
export function connect(listener) {
  socket = new WebSocket(`ws://${location.host}${location.pathname.replace(/[^/]*$/, "link")}`);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    const topic = TOPICS[new Uint8Array(data)[0]];
    const body = data.slice(4);
    listener[topic](topic === "sound" ? body : JSON.parse(new TextDecoder().decode(body)));
  };
  socket.onclose = () => {
    listener.away(false);
    setTimeout(knock, RETRY, listener);
  };
}

// A WebSocket does not tell a refusal from a program that has gone, but a plain request does.
/** @param {Listener} listener */
async function knock(listener) {
  const reply = await fetch("icon.svg").catch(() => null);
  if (!reply) setTimeout(knock, RETRY, listener);
  else if (reply.ok) connect(listener);
  else listener.away(true);
}
