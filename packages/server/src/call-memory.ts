import type { Metadata, Status, Stream } from '@switchyard/core';
import { CALL_BYTES, heapUsedBytes, type MemoryAccount, SMALL_MESSAGE_BYTES } from '@switchyard/core/internal';
import { type ReplyForecast, ReplyRoom, type Tenant } from './reply-room.js';

/** What one call counts for in the server's budget, beyond what its stream holds. */
export class CallMemory {
  /** The size of the latest request, which counts here if the handler outlasts the stream. */
  requestBytes = 0;

  readonly #account: MemoryAccount;
  /** Until the first reply. */
  #forecast: ReplyForecast | undefined;
  #callBytes: number;
  #outlastingBytes = 0;
  /** How much larger the latest request is for being decoded. */
  #growthBytes = 0;
  #replyRoom: ReplyRoom | undefined;

  constructor(account: MemoryAccount, forecast: ReplyForecast, metadata: Metadata) {
    this.#account = account;
    this.#forecast = forecast;
    this.#callBytes = CALL_BYTES + metadata.byteLength;
  }

  /** Counts the call itself, and says why it must be refused if that is so. */
  charge(): Status | undefined {
    return this.#account.addCall(this.#callBytes);
  }

  /** Both the stream and the run have ended. */
  discharge(): void {
    this.#account.calls.add(-this.#callBytes);
    this.#callBytes = 0;
  }

  /** Gives what `onDecoded` needs. An empty message is two bytes on the wire and a hundred in the heap. */
  onDecoding(size: number): number | undefined {
    this.requestBytes = size;
    return size > SMALL_MESSAGE_BYTES && this.#account.watchesDecoding ? heapUsedBytes() : undefined;
  }

  onDecoded(heapBefore: number): void {
    const growth = Math.max(heapUsedBytes() - heapBefore - this.requestBytes, 0);
    this.#growthBytes += growth;
    this.#account.admitted.add(growth);
  }

  /** The handler has asked for the next request, or has returned. */
  forgetRequest(): void {
    if (this.#growthBytes > 0) this.#account.admitted.add(-this.#growthBytes);
    this.#growthBytes = 0;
  }

  /** Sets room aside for a handler that is about to start. If this says no, the tenant is told when to start. */
  takeReplyRoom(tenant: Tenant): boolean {
    this.#replyRoom = this.#forecast && ReplyRoom.request(this.#account, this.#forecast, tenant);
    return this.#replyRoom?.isAwaited !== true;
  }

  onReply(stream: Stream): void {
    if (this.#forecast === undefined) return;
    this.#forecast.observe(stream.bytesSent, this.#replyRoom?.hasExpired === true);
    this.#forecast = undefined;
    this.#replyRoom?.release();
  }

  onInterrupted(isRunning: boolean): void {
    this.#replyRoom?.release();
    if (!isRunning) return;
    this.#outlastingBytes = this.requestBytes;
    this.#account.admitted.add(this.#outlastingBytes);
  }

  onRunFinished(): void {
    this.#replyRoom?.release();
    this.forgetRequest();
    if (this.#outlastingBytes > 0) this.#account.admitted.add(-this.#outlastingBytes);
  }
}
