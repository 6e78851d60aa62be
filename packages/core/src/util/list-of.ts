/**
 * For a list that leads to a call. V8 watches each array and object literal, and once a crowd of its results has
 * outlived a collection, makes all later ones in the old generation. There each keeps its finished call alive, and
 * every call costs up to twice as much from then on. V8 watches neither rest parameters nor classes.
 */
export function listOf<T>(...items: T[]): T[] {
  return items;
}
