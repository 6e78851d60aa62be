import type { Case } from '../harness/trial.js';
import { cancellationCases } from './contract/cancellation.js';
import { faultCases } from './contract/faults.js';
import { flowCases } from './contract/flow.js';
import { lifecycleCases } from './contract/lifecycle.js';
import { limitCases } from './contract/limits.js';
import { listeningCases } from './contract/listening.js';
import { messageCases } from './contract/messages.js';
import { metadataCases } from './contract/metadata.js';
import { ownershipCases } from './contract/ownership.js';
import { shutdownCases } from './contract/shutdown.js';

/** Simplest first, so that the first failure is the one to fix first. */
export const CASES: readonly Case[] = [
  ...listeningCases,
  ...lifecycleCases,
  ...messageCases,
  ...metadataCases,
  ...ownershipCases,
  ...cancellationCases,
  ...flowCases,
  ...limitCases,
  ...shutdownCases,
  ...faultCases,
];
