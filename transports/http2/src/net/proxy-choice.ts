import { BlockList } from 'node:net';
import { unescape as percentDecode } from 'node:querystring';
import { type HostPort, hostOf, isIP, isLoopback } from '@switchyard/core/internal';

export interface ProxyServer extends HostPort {
  /** The value of `Proxy-Authorization`. */
  readonly authorization: string | undefined;
}

/** The first that is set counts. `HTTP_PROXY` is left out because under CGI a request's header can set it. */
const PROXY_VARIABLES = ['grpc_proxy', 'GRPC_PROXY', 'https_proxy', 'HTTPS_PROXY', 'http_proxy'];
const EXCLUSION_VARIABLES = ['no_grpc_proxy', 'NO_GRPC_PROXY', 'no_proxy', 'NO_PROXY'];

/** `name` is what the server is called. Where the target is an IP address, an exclusion may match either. */
export function chooseProxy(
  option: string | false | undefined,
  target: HostPort,
  name: string,
  environment: NodeJS.ProcessEnv,
): ProxyServer | undefined {
  if (option !== undefined) return option === false ? undefined : parseProxy(option, 'the proxy option');
  const variable = proxyVariable(target, environment);
  const hosts = isIP(target.host) ? [target.host, name] : [target.host];
  if (variable === undefined || hosts.some((host) => isExcluded(host, target.port, environment))) return undefined;
  return parseProxy(environment[variable] as string, variable);
}

/**
 * Whether a target must be dialled by its host name (gRFC A1): the proxy is to be asked for it, or it is excluded
 * while the server goes by another `name`, under which its addresses would not be.
 */
export function needsName(
  option: string | false | undefined,
  target: HostPort,
  name: string,
  environment: NodeJS.ProcessEnv,
): boolean {
  if (option !== undefined) return option !== false;
  if (proxyVariable(target, environment) === undefined) return false;
  return ![target.host, name].every((host) => isExcluded(host, target.port, environment));
}

function proxyVariable(target: HostPort, environment: NodeJS.ProcessEnv): string | undefined {
  return isLoopback(target.host) ? undefined : PROXY_VARIABLES.find((each) => environment[each]);
}

function isExcluded(host: string, port: number, environment: NodeJS.ProcessEnv): boolean {
  const exclusions = EXCLUSION_VARIABLES.map((each) => environment[each]).find(Boolean) ?? '';
  // With or without the root's dot, it is the same name.
  const plain = host.toLowerCase().replace(/\.$/, '');
  return (exclusions.toLowerCase().match(/[^\s,]+/g) ?? []).some((rule) => matches(rule, plain, port));
}

/** The error does not repeat the text, which may hold a password. */
export function parseProxy(text: string, source: string): ProxyServer {
  const spelled = text.includes('://') ? text : `http://${text}`;
  const url = URL.canParse(spelled) ? new URL(spelled) : undefined;
  if (url?.protocol !== 'http:') throw new TypeError(`${source} must be a URL like http://[user:password@]host[:port]`);
  const user = url.username === '' ? undefined : percentDecode(`${url.username}:${url.password}`);
  const authorization = user === undefined ? undefined : `Basic ${Buffer.from(user).toString('base64')}`;
  return { host: hostOf(url.host), port: Number(url.port || 80), authorization };
}

/** A rule is `*`, a CIDR block, or an address or a domain with an optional port. */
function matches(rule: string, host: string, port: number): boolean {
  if (rule === '*') return true;
  if (rule.includes('/')) return isInBlock(rule, host);
  const rulePort = isIP(rule) ? undefined : /:(\d+)$/.exec(rule)?.[1];
  if (rulePort !== undefined && Number(rulePort) !== port) return false;
  const domain = hostOf(rule).replace(/^\*?\.|\.$/g, '');
  return host === domain || (!isIP(host) && host.endsWith(`.${domain}`));
}

function isInBlock(block: string, host: string): boolean {
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(block) ?? [];
  const version = isIP(network);
  if (version === 0 || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}
