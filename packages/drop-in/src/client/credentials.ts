import { CallCredentials } from './call-credentials.js';
import { ChannelCredentials } from './channel-credentials.js';

/** The makers of a client's credentials. */
export const credentials = {
  createInsecure: ChannelCredentials.createInsecure,
  createSsl: ChannelCredentials.createSsl,
  createFromSecureContext: ChannelCredentials.createFromSecureContext,
  createEmpty: CallCredentials.createEmpty,
  createFromMetadataGenerator: CallCredentials.createFromMetadataGenerator,
  createFromGoogleCredential: CallCredentials.createFromGoogleCredential,
  combineChannelCredentials: (base: ChannelCredentials, ...added: CallCredentials[]): ChannelCredentials =>
    composeAll(base, added),
  combineCallCredentials: (base: CallCredentials, ...added: CallCredentials[]): CallCredentials =>
    composeAll(base, added),
};

function composeAll<Base extends { compose(other: CallCredentials): Base }>(
  base: Base,
  added: CallCredentials[],
): Base {
  let combined = base;
  for (const each of added) combined = combined.compose(each);
  return combined;
}
