import type { Balancer } from '../api/balancer.js';
import { weightOf } from './endpoints.js';

interface Turn<Ready> {
  readonly endpoint: Ready;
  readonly period: number;
  dueAt: number;
}

/** Gives each endpoint turns in proportion to its resolver's weight, evenly spaced: the one that is due first is next. */
export const weightedRoundRobin: Balancer = {
  name: 'weighted_round_robin',
  createPicker(endpoints) {
    // The first turns come at random, or all clients would start on one server. A sorted array is a heap.
    const heap = endpoints
      .map((endpoint) => {
        const period = 1 / weightOf(endpoint);
        return { endpoint, period, dueAt: period * Math.random() };
      })
      .sort((a, b) => a.dueAt - b.dueAt);
    return () => takeTurn(heap);
  },
};

function takeTurn<Ready>(heap: Turn<Ready>[]): Ready {
  const dueAt = (index: number): number => heap[index]?.dueAt ?? Number.POSITIVE_INFINITY;
  const turn = heap[0] as Turn<Ready>;
  turn.dueAt += turn.period;
  let place = 0;
  for (let left = 1; left < heap.length; left = 2 * place + 1) {
    const sooner = dueAt(left + 1) < dueAt(left) ? left + 1 : left;
    if (dueAt(sooner) > turn.dueAt) break;
    heap[place] = heap[sooner] as Turn<Ready>;
    place = sooner;
  }
  heap[place] = turn;
  return turn.endpoint;
}
