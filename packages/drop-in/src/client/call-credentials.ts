import { keepName } from '../values/class-name.js';
import { Metadata } from '../values/metadata.js';

/** The call that credentials are asked to vouch for. */
export interface CallMetadataOptions {
  method_name: string;
  service_url: string;
}

/** Calls back with the metadata for one attempt at a call, or with why there is none. */
export type CallMetadataGenerator = (
  call: CallMetadataOptions,
  callback: (error: Error | null, metadata?: Metadata) => void,
) => void;

type Headers = { [name: string]: string };

/** A client from google-auth-library, new or old. */
export type OAuth2Client =
  | { getRequestHeaders: (url?: string) => Promise<Headers> }
  | { getRequestMetadata: (url: string, callback: (error: Error | null, headers?: Headers) => void) => void };

/** Adds metadata, such as a token, to each call. */
export abstract class CallCredentials {
  static {
    keepName(CallCredentials, 'CallCredentials');
  }

  abstract generateMetadata(call: CallMetadataOptions): Promise<Metadata>;
  abstract compose(other: CallCredentials): CallCredentials;
  abstract _equals(other: CallCredentials): boolean;

  static createFromMetadataGenerator(generator: CallMetadataGenerator): CallCredentials {
    return new CredentialsList([generator]);
  }

  static createFromGoogleCredential(client: OAuth2Client): CallCredentials {
    return CallCredentials.createFromMetadataGenerator(({ service_url }, callback) => {
      headersFrom(client, service_url)
        .then(toMetadata)
        .then((metadata) => callback(null, metadata), callback);
    });
  }

  static createEmpty(): CallCredentials {
    return new CredentialsList([]);
  }
}

type Source = CallMetadataGenerator | CallCredentials;

class CredentialsList extends CallCredentials {
  readonly sources: readonly Source[];

  constructor(sources: readonly Source[]) {
    super();
    this.sources = sources;
  }

  async generateMetadata(call: CallMetadataOptions): Promise<Metadata> {
    const all = new Metadata();
    for (const part of await Promise.all(this.sources.map((source) => ask(source, call)))) all.merge(part);
    return all;
  }

  compose(other: CallCredentials): CallCredentials {
    if (this.sources.length === 0) return other;
    return new CredentialsList([...this.sources, ...(other instanceof CredentialsList ? other.sources : [other])]);
  }

  _equals(other: CallCredentials): boolean {
    if (!(other instanceof CredentialsList) || other.sources.length !== this.sources.length) return false;
    return this.sources.every((source, index) => source === other.sources[index]);
  }
}

function ask(source: Source, call: CallMetadataOptions): Promise<Metadata> {
  if (typeof source !== 'function') return source.generateMetadata(call);
  return new Promise((resolve, reject) =>
    source(call, (error, metadata) =>
      metadata ? resolve(metadata) : reject(error ?? new Error('it gave no metadata')),
    ),
  );
}

async function headersFrom(client: OAuth2Client, url: string): Promise<Headers> {
  if ('getRequestHeaders' in client) return client.getRequestHeaders(url);
  return new Promise((resolve, reject) =>
    client.getRequestMetadata(url, (error, headers) =>
      headers && !error ? resolve(headers) : reject(error ?? new Error('Headers not set by metadata plugin')),
    ),
  );
}

/** Recent clients give the `Headers` of fetch, whose entries are not its properties. */
function toMetadata(headers: Headers | Iterable<[string, string]>): Metadata {
  const metadata = new Metadata();
  for (const [name, value] of Symbol.iterator in headers ? headers : Object.entries(headers)) metadata.add(name, value);
  return metadata;
}
