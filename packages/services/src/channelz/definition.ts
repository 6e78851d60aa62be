import { Channelz } from '../generated/grpc/channelz/v1/channelz.js';

/** The type of `channelzService()`. */
export type ChannelzService = Channelz;

/** The definition of `grpc.channelz.v1.Channelz`, for clients. */
export function channelzService(): ChannelzService {
  return Channelz;
}
