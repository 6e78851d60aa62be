import { defer, nextTick } from '@switchyard/core/internal';
import { throwUncaught } from './uncaught.js';

export interface TurnTaker {
  takeTurn(): void;
}

let waiting: TurnTaker[] = [];

/** Gives a turn once every pending promise has been followed up, and before any I/O. What it throws goes uncaught. */
export function afterMicrotasks(taker: TurnTaker): void {
  if (waiting.push(taker) === 1) defer(awaitTick);
}

function awaitTick(): void {
  nextTick(giveTurns);
}

function giveTurns(): void {
  const due = waiting;
  waiting = [];
  for (const taker of due) {
    try {
      taker.takeTurn();
    } catch (error) {
      throwUncaught(error);
    }
  }
}
