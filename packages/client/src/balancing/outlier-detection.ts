import { Code } from '@switchyard/core';
import { Timer, warnOnce } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import type { AttemptOutcome, BalancerWrapper, ChildBalancer, ParentBalancer } from '../api/balancer.js';
import type { Endpoint } from '../api/resolver.js';
import { checkBalancerConfig, duration, message, numeric, withDefault } from '../util/proto-schemas.js';
import { elapsedSince } from '../util/time.js';
import { endpointKey } from './endpoints.js';

/** The standard allows an interval of zero, which would keep a core busy. */
const MIN_INTERVAL_MS = 10;

/** Ejects the endpoints whose calls fail, for longer each time (gRFC A50). */
export const outlierDetection: ParentBalancer = {
  name: 'outlier_detection',
  parseConfig(value) {
    const config = checkBalancerConfig(configSchema, value);
    if (!config.successRateEjection && !config.failurePercentageEjection) {
      warnOnce(
        'outlier_detection has no rule, so it ejects nothing: add failurePercentageEjection or successRateEjection',
      );
    }
    return config;
  },
  wrap: (child) => new OutlierDetector(child),
};

/** Its output has durations in milliseconds. The return type is left to inference. */
function configSchema() {
  // The standard has whole numbers, but grpc-js takes fractions too.
  const count = (fallback: number): z.ZodMiniType<number> => withDefault(numeric(z.number().check(z.gte(0))), fallback);
  const percent = (fallback: number): z.ZodMiniType<number> =>
    withDefault(numeric(z.number().check(z.gte(0), z.lte(100))), fallback);
  const rule = { enforcementPercentage: percent(100), minimumHosts: count(5) };
  return message({
    interval: withDefault(duration(), 10_000),
    baseEjectionTime: withDefault(duration(), 30_000),
    maxEjectionTime: withDefault(duration(), 300_000),
    maxEjectionPercent: percent(10),
    successRateEjection: z.nullish(message({ ...rule, requestVolume: count(100), stdevFactor: count(1900) })),
    failurePercentageEjection: z.nullish(message({ ...rule, requestVolume: count(50), threshold: percent(85) })),
  });
}

type Config = z.output<ReturnType<typeof configSchema>>;
type Rule = Record<'enforcementPercentage' | 'minimumHosts' | 'requestVolume', number>;

interface History {
  endpoint: Endpoint;
  /** Both since the last sweep. */
  attempts: number;
  failures: number;
  ejectedAt: number | undefined;
  /** Rises with each ejection, and falls with each sweep that finds the endpoint in service. */
  multiplier: number;
}

class OutlierDetector implements BalancerWrapper {
  readonly #child: ChildBalancer;
  /** By `endpointKey`. */
  #histories = new Map<string, History>();
  #config!: Config;
  #timer: Timer | undefined;
  /** Absent while the config has no rule. */
  #sweptAt: number | undefined;

  constructor(child: ChildBalancer) {
    this.#child = child;
  }

  update(endpoints: readonly Endpoint[], config: Config): undefined {
    const earlier = this.#histories;
    this.#config = config;
    this.#histories = new Map();
    this.#timer?.cancel();
    if (!config.successRateEjection && !config.failurePercentageEjection) {
      for (const { endpoint } of earlier.values()) this.#child.restore(endpoint);
      this.#sweptAt = undefined;
      return;
    }
    for (const endpoint of endpoints) {
      const key = endpointKey(endpoint);
      const history = earlier.get(key) ?? { endpoint, attempts: 0, failures: 0, ejectedAt: undefined, multiplier: 0 };
      this.#histories.set(key, history);
    }
    this.#sweptAt ??= performance.now();
    this.#sweepAfter(this.#sweptAt);
  }

  onOutcome({ endpoint, code }: AttemptOutcome): void {
    const history = this.#histories.get(endpointKey(endpoint));
    // The caller cancelled, or another attempt of a hedged call won: neither says anything of the server.
    if (history === undefined || code === Code.CANCELLED) return;
    history.attempts++;
    if (code !== Code.OK) history.failures++;
  }

  close(): void {
    this.#timer?.cancel();
  }

  #sweepAfter(sweptAt: number): void {
    const intervalMs = Math.max(this.#config.interval, MIN_INTERVAL_MS);
    this.#timer = new Timer(intervalMs - elapsedSince(sweptAt), () => this.#sweep());
  }

  #sweep(): void {
    const { successRateEjection: byRate, failurePercentageEjection: byPercentage } = this.#config;
    const now = performance.now();
    if (byRate) this.#eject(belowTheRest(this.#judgedBy(byRate), byRate.stdevFactor / 1000), byRate, now);
    if (byPercentage) {
      const isFailing = ({ failures, attempts }: History): boolean =>
        100 * failures > byPercentage.threshold * attempts;
      this.#eject(this.#judgedBy(byPercentage).filter(isFailing), byPercentage, now);
    }
    for (const history of this.#histories.values()) this.#age(history, now);
    this.#sweptAt = now;
    this.#sweepAfter(now);
  }

  /** The endpoints that had enough calls for the rule, if there are enough of them. */
  #judgedBy({ requestVolume, minimumHosts }: Rule): History[] {
    const busy = [...this.#histories.values()].filter(({ attempts }) => attempts >= Math.max(requestVolume, 1));
    return busy.length >= minimumHosts ? busy : [];
  }

  #eject(outliers: readonly History[], { enforcementPercentage }: Rule, now: number): void {
    const most = Math.max((this.#config.maxEjectionPercent * this.#histories.size) / 100, 1);
    let count = [...this.#histories.values()].filter(({ ejectedAt }) => ejectedAt !== undefined).length;
    for (const history of outliers) {
      if (count >= most) return;
      if (history.ejectedAt !== undefined || Math.random() * 100 >= enforcementPercentage) continue;
      count++;
      history.ejectedAt = now;
      history.multiplier++;
      this.#child.eject(history.endpoint);
    }
  }

  #age(history: History, now: number): void {
    const { baseEjectionTime: baseMs, maxEjectionTime: maxMs } = this.#config;
    history.attempts = 0;
    history.failures = 0;
    if (history.ejectedAt === undefined) {
      history.multiplier = Math.max(history.multiplier - 1, 0);
    } else if (now - history.ejectedAt >= Math.min(baseMs * history.multiplier, Math.max(baseMs, maxMs))) {
      history.ejectedAt = undefined;
      this.#child.restore(history.endpoint);
    }
  }
}

/** Those whose rate of success is more than `deviations` standard deviations below the mean. */
function belowTheRest(histories: readonly History[], deviations: number): History[] {
  const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const rates = histories.map(({ attempts, failures }) => 1 - failures / attempts);
  const mean = meanOf(rates);
  const deviation = Math.sqrt(meanOf(rates.map((rate) => (rate - mean) ** 2)));
  // Rounding must not set equal rates apart from their own mean.
  const least = mean - deviation * deviations - 1e-9;
  return histories.filter((_, index) => (rates[index] as number) < least);
}
