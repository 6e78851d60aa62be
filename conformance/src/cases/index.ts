import type { Case } from '../harness/trial.js';
import { abortCases } from './application/aborts.js';
import { deadlineCases } from './application/deadlines.js';
import { errorCases } from './application/errors.js';
import { loadCases } from './application/load.js';
import { outageCases } from './application/outages.js';
import { releaseCases } from './application/release.js';
import { retirementCases } from './application/retirement.js';
import { shapeCases } from './application/shapes.js';
import { surroundingCases } from './application/surroundings.js';
import { cancellationCases } from './contract/cancellation.js';
import { faultCases } from './contract/faults.js';
import { flowCases } from './contract/flow.js';
import { lifecycleCases } from './contract/lifecycle.js';
import { limitCases } from './contract/limits.js';
import { listeningCases } from './contract/listening.js';
import { messageCases } from './contract/messages.js';
import { metadataCases } from './contract/metadata.js';
import { mixtureCases } from './contract/mixture.js';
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
  ...mixtureCases,
  ...shapeCases,
  ...errorCases,
  ...abortCases,
  ...deadlineCases,
  ...loadCases,
  ...retirementCases,
  ...outageCases,
  ...surroundingCases,
  ...releaseCases,
];
