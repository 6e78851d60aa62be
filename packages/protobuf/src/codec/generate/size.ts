import type { Layout, Routines, Slot } from '../layout.js';
import { varintSize } from '../wire.js';
import { Program } from './program.js';
import { eachValue, valueLabel, visitFields } from './visit.js';

export function generateSize(layout: Layout): Routines['size'] {
  const program = new Program();
  const fields = visitFields(program, layout, (slot) => measureField(program, slot));
  return program.compile('size(message, writer, depth, field)', `let size = 0; ${fields} return size;`);
}

function measureField(program: Program, slot: Slot): string {
  const value = measureValue(program, slot);
  const tagged = `size += ${varintSize(slot.valueTag)} + ${value};`;
  switch (slot.shape) {
    case 'single':
      return tagged;
    case 'list':
      return eachValue(program, slot, tagged);
    case 'packed':
      return measureBlock(slot, eachValue(program, slot, `size += ${value};`));
    case 'map': {
      const key = `size += 1 + ${program.call(slot.keyScalar?.size, 'key', 'writer')};`;
      return eachValue(program, slot, measureBlock(slot, key + tagged));
    }
  }
}

function measureValue(program: Program, slot: Slot): string {
  if (slot.scalar) return program.call(slot.scalar.size, 'value', 'writer');
  const content = `${program.ref(slot.routines)}.size(value, writer, depth + 1, ${valueLabel(slot)})`;
  return slot.endTag
    ? `${content} + ${varintSize(slot.endTag)}`
    : `writer.noteLength(writer.reserveLength(), ${content})`;
}

function measureBlock(slot: Slot, content: string): string {
  return `
    const place = writer.reserveLength(), before = size;
    ${content}
    size = before + ${varintSize(slot.blockTag)} + writer.noteLength(place, size - before);`;
}
