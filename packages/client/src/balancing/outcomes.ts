import type { Status } from '@switchyard/core';
import { guarded } from '@switchyard/core/internal';
import type { Balancer, PickedCall } from '../api/balancer.js';
import type { PickResult } from './policy.js';

/** The same pick, whose outcome also goes to `listener` if that wants it. */
export function reportingTo(listener: Pick<Balancer, 'onOutcome'>, pick: PickResult, call: PickedCall): PickResult {
  if (listener.onOutcome === undefined || pick.kind !== 'link' || pick.endpoint === undefined) return pick;
  const { link, endpoint } = pick;
  const { method } = call;
  const pickedAt = performance.now();
  const onDone = (status: Status | undefined): void => {
    pick.onDone?.(status);
    if (status === undefined) return;
    const durationMs = performance.now() - pickedAt;
    const outcome = { endpoint, address: link.address, method, code: status.code, durationMs };
    guarded('A balancer', (each) => listener.onOutcome?.(each), outcome);
  };
  return { kind: 'link', link, endpoint, onDone };
}
