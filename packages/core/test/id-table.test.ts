import { IdTable } from '@switchyard/core/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';

it.for([1, 2] as const)('a table of ids with the step %i behaves as a Map does, whatever the ids', (step) => {
  // Multiples of 4096 all want one slot.
  const id = fc.oneof(
    fc.nat(200),
    fc.nat(50).map((n) => n * 4096),
    fc.nat(2 ** 31 - 1),
  );
  const property = fc.property(fc.array(id, { maxLength: 600, size: 'max' }), (ids) => {
    const table = new IdTable<string>(step);
    const model = new Map<number, string>();
    for (const [index, each] of ids.entries()) {
      if (table.get(each) !== model.get(each)) return false;
      if (model.delete(each) || index % 7 === 0) {
        table.delete(each);
      } else {
        table.add(each, `value ${index}`);
        model.set(each, `value ${index}`);
      }
    }
    expect(table.size).toBe(model.size);
    expect(table.values()).toEqual([...model].sort(([a], [b]) => a - b).map(([, value]) => value));
    return true;
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
