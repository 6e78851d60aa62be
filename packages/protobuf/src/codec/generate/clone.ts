import type { Layout, Routines, Slot } from '../layout.js';
import { Program, quote } from './program.js';
import { collectionOf, copied, emptyResult, ownDefaults, presented, setEntry, setField } from './result.js';
import { eachValue, valueLabel, visitFields } from './visit.js';

export function generateClone(layout: Layout): Routines['clone'] {
  const program = new Program();
  const fields = visitFields(program, layout, (slot) => cloneField(program, layout, slot));
  const body = `const result = ${emptyResult(program, layout)}; ${fields} ${ownDefaults(program, layout)} return result;`;
  return program.compile('clone(message, depth, field)', body);
}

function cloneField(program: Program, layout: Layout, slot: Slot): string {
  if (slot.shape === 'single') return setField(layout, slot, cloneValue(program, slot, 'given'));
  const value = cloneValue(program, slot, 'item');
  if (slot.keyScalar === undefined) {
    const list = `const list = (result[${quote(slot.field.key)}] = new Array(given.length));`;
    return list + eachValue(program, slot, `list[i] = ${value};`);
  }
  const entry = program.call(setEntry, 'map', copied(program, slot.keyScalar, 'key'), value);
  return `const map = ${collectionOf(layout, slot)}; ${eachValue(program, slot, `${entry};`)}`;
}

function cloneValue(program: Program, slot: Slot, original: string): string {
  const { scalar, routines, label } = slot;
  if (scalar === undefined) return `${program.ref(routines)}.clone(value, depth + 1, ${valueLabel(slot)})`;
  return presented(program, scalar, label, copied(program, scalar, 'value'), original);
}
