import { keyTagOf, type Layout, type Routines, type Slot } from '../layout.js';
import type { Scalar } from '../scalars.js';
import { Program } from './program.js';
import { eachValue, valueLabel, visitFields } from './visit.js';

export function generateWrite(layout: Layout): Routines['write'] {
  const program = new Program();
  const fields = visitFields(program, layout, (slot) => writeField(program, slot));
  return program.compile('write(message, writer, depth, field)', fields);
}

function writeField(program: Program, slot: Slot): string {
  const value = writeValue(program, slot);
  const tagged = writeTag(slot.valueTag) + value;
  switch (slot.shape) {
    case 'single':
      return tagged;
    case 'list':
      return eachValue(program, slot, tagged);
    case 'packed':
      return writeTag(slot.blockTag) + withLength(eachValue(program, slot, value));
    case 'map': {
      const keyScalar = slot.keyScalar as Scalar;
      const key = `${writeTag(keyTagOf(keyScalar))} ${program.call(keyScalar.write, 'key', 'writer')};`;
      return eachValue(program, slot, writeTag(slot.blockTag) + withLength(key + tagged));
    }
  }
}

function writeValue(program: Program, slot: Slot): string {
  if (slot.scalar) return `${program.call(slot.scalar.write, 'value', 'writer')};`;
  const content = `${program.ref(slot.routines)}.write(value, writer, depth + 1, ${valueLabel(slot)});`;
  return slot.endTag ? content + writeTag(slot.endTag) : withLength(content);
}

function writeTag(tag: number): string {
  return tag < 0x80 ? `writer.byte(${tag});` : `writer.uint32(${tag});`;
}

function withLength(content: string): string {
  return `{ const end = writer.open(); ${content} writer.close(end); }`;
}
