import type { ListenOptions } from '@switchyard/core';
import type { PageGuard } from '@switchyard/core/internal';

/** What a listener is told beside its address. */
export interface Listening extends Pick<ListenOptions, 'credentials' | 'onHandshakeFailure'> {
  readonly guard: PageGuard;
}
