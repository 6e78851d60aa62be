// The encoder can count too. It is slower at that, but a page is spared a second writer.
export { Encoder as Sizer } from './writer.js';
