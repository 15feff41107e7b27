// Connects the parts of the page to the program, and draws them.
import { byId } from "./dom.js";
import { liftAll, showVoices } from "./keyboard.js";
import { connect } from "./link.js";
import { drawResponse, takeResponse } from "./response.js";
import { drawScope } from "./scope.js";
import { drawTabs, showSignals, takeSound } from "./signals.js";
import { exchangeValues, showParams, showValues } from "./sliders.js";
import { drawSpectrum } from "./spectrum.js";
import { showAway, showName, showNotice, showStatus } from "./status.js";

const FRAME = 30; // milliseconds between pictures, at least: the patch has the first call on the processor

let rate = 0; // 0 while nothing plays
let drawnAt = 0;

/** @param {import("./link.js").Patch} patch */
function showPatch(patch) {
  rate = patch.outputs ? patch.rate : 0;
  showName(patch.path);
  showSignals(patch);
  showParams(patch.params);
  showVoices(patch.channels);
  byId("analysis").hidden = !patch.input;
}

/** @param {number} now */
function draw(now) {
  requestAnimationFrame(draw);
  exchangeValues();
  if (!rate) return;
  drawResponse(rate);
  if (now - drawnAt < FRAME) return;
  drawnAt = now;
  drawTabs(rate);
  drawScope(rate);
  drawSpectrum(rate);
}

connect({
  patch: showPatch,
  notice: showNotice,
  values: showValues,
  response: takeResponse,
  status: showStatus,
  sound: takeSound,
  away(forGood) {
    rate = 0;
    liftAll();
    showAway(forGood);
  },
});
requestAnimationFrame(draw);
