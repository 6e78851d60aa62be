import { detectLeaks, type LeakDetector } from '@switchyard/core';
import { beforeEach, expect, vi } from 'vitest';

// Node reads these at each start, which doubles the cost of the hundreds of child processes.
delete process.env.NODE_EXTRA_CA_CERTS;

// Registered first, so this check runs after the test's own clean-up.
beforeEach(({ onTestFinished }) => {
  const detector: LeakDetector = detectLeaks();
  onTestFinished(async () => {
    vi.useRealTimers();
    try {
      await vi.waitFor(() => expect(detector.leaks()).toEqual([]), { timeout: 5000, interval: 5 });
    } finally {
      detector.stop();
    }
  });
});
