// What Switchyard's own packages share. Nothing here is public: it may change in any release.

export { type GenerateOptions, generateFromDescriptors, generateFromFiles } from './generate/generate.js';
export { writeGenerated } from './generate/output.js';
/** @internal */
export { bytesToJson, jsonTextToBytes, registryFrom } from './json/convert.js';
