import { afterInput, defer, nextTick } from '@switchyard/core/internal';
import { throwUncaught } from './uncaught.js';

export interface TurnTaker {
  takeTurn(): void;
}

/** More answers than this at once are a crowd. */
const GROUP_SIZE = 32;

let waiting: TurnTaker[] = [];
/** What is left of a crowd, until a round has found nobody here. */
let crowd: TurnTaker[] | undefined;

/** Gives a turn once every pending promise has been followed up, and before any I/O. What it throws goes uncaught. */
export function afterMicrotasks(taker: TurnTaker): void {
  if (waiting.push(taker) === 1) defer(awaitTick);
}

/**
 * As `afterMicrotasks`, for a call that has just been answered. A crowd of those is let in by groups, in order, so that
 * the calls which one group leads to are sent, and the server works on them, while the next group is being told.
 */
export function withItsGroup(taker: TurnTaker): void {
  if (crowd !== undefined) {
    crowd.push(taker);
  } else if (waiting.length < GROUP_SIZE) {
    afterMicrotasks(taker);
  } else {
    crowd = [taker];
    afterInput(admitGroup);
  }
}

/** Other work may make rounds long, so each takes at least half. */
function admitGroup(): void {
  if (crowd?.length === 0) crowd = undefined;
  if (crowd === undefined) return;
  for (const taker of crowd.splice(0, Math.max(GROUP_SIZE, crowd.length / 2))) afterMicrotasks(taker);
  afterInput(admitGroup);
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
