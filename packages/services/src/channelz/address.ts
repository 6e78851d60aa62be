import { isIPv4, isIPv6 } from 'node:net';
import type { AddressInit } from '../generated/grpc/channelz/v1/channelz.js';

/** Channelz has forms for IP and Unix addresses. Any other type goes by its name. */
export function describeAddress(address: string): AddressInit {
  if (address.startsWith('unix:')) return { udsAddress: { filename: address.replace(/^unix:(\/\/)?/, '') } };
  const [, host = '', port] = /^tcp:\[?([^\]%]+)(?:%.*)?\]?:(\d+)$/.exec(address) ?? [];
  if (!isIPv4(host) && !isIPv6(host)) return { otherAddress: { name: address } };
  return { tcpipAddress: { ipAddress: Buffer.from(bytesOfIp(host)), port: Number(port) } };
}

function bytesOfIp(host: string): number[] {
  const bytesOfGroup = (group: string): number[] => {
    if (group.includes('.')) return group.split('.').map(Number);
    const value = Number.parseInt(group, 16);
    return [value >> 8, value & 0xff];
  };
  const [head = [], tail] = host.split('::').map((half) => half.split(':').filter(Boolean).flatMap(bytesOfGroup));
  return tail === undefined ? head : [...head, ...Array<number>(16 - head.length - tail.length).fill(0), ...tail];
}
