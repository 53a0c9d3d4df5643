// The capture itself is loaded by the run that asks for one.
export { type CaptureStore, isChosen } from "./choice.ts";
export { captureInFolder, captureInParts } from "./stores.ts";
