import type { OwnerInfo } from '@switchyard/core';
import { OWNER } from '@switchyard/core/internal';
import type { OptionReader } from '@switchyard/grpc-js/internal';

/** The channels and servers that channelz does not show. */
export const hiddenOwners = new WeakSet<OwnerInfo>();

export function hideIfAsked(channelOrServer: object, read: OptionReader): void {
  if (read('grpc.enable_channelz') === 0) hiddenOwners.add(Reflect.get(channelOrServer, OWNER));
}
