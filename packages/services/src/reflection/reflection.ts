import { Code, type Service } from '@switchyard/core';
import type { Server } from '@switchyard/server';
import type {
  ServerReflectionResponseInit as Answer,
  ServerReflectionRequest,
} from '../generated/grpc/reflection/v1/reflection.js';
import { Catalog, type CatalogFile } from './catalog.js';
import { reflectionService } from './definition.js';
import { withoutDot } from './outline.js';

/**
 * Serves reflection, v1 and v1alpha, for each service that carries descriptors, whether added before or after.
 *
 * @example
 * addReflection(server); // `switchyard list` and grpcurl now need no .proto file.
 */
export function addReflection(server: Server): void {
  const catalog = new Catalog();
  async function* serverReflectionInfo(requests: AsyncIterable<ServerReflectionRequest>): AsyncGenerator<Answer> {
    for await (const request of requests) {
      const { services } = server;
      for (const service of services) catalog.add(service);
      yield { validHost: request.host, originalRequest: request, ...answer(request, catalog, services) };
    }
  }
  server.addService(reflectionService('v1'), { serverReflectionInfo });
  server.addService(reflectionService('v1alpha'), { serverReflectionInfo });
}

function answer(request: ServerReflectionRequest, catalog: Catalog, services: readonly Service[]): Answer {
  const describe = (file: CatalogFile | undefined, what: string): Answer =>
    file ? { fileDescriptorResponse: { fileDescriptorProto: catalog.withImports(file) } } : notFound(what);

  if (request.listServices !== undefined) {
    // Tools go on to describe each service that is listed, and give up if one cannot be.
    const described = services.filter(({ name }) => catalog.fileWithSymbol(name) !== undefined);
    const names = described.map(({ name }) => name).sort();
    return { listServicesResponse: { service: names.map((name) => ({ name })) } };
  }
  if (request.fileByFilename !== undefined) return describe(catalog.fileNamed(request.fileByFilename), 'file');
  if (request.fileContainingSymbol !== undefined) {
    return describe(catalog.fileWithSymbol(withoutDot(request.fileContainingSymbol)), 'symbol');
  }
  if (request.fileContainingExtension !== undefined) {
    const { containingType, extensionNumber } = request.fileContainingExtension;
    return describe(catalog.fileWithExtension(withoutDot(containingType), extensionNumber), 'extension');
  }
  if (request.allExtensionNumbersOfType !== undefined) {
    const baseTypeName = withoutDot(request.allExtensionNumbersOfType);
    if (catalog.fileWithSymbol(baseTypeName) === undefined) return notFound('type');
    return { allExtensionNumbersResponse: { baseTypeName, extensionNumber: catalog.extensionNumbersOf(baseTypeName) } };
  }
  return { errorResponse: { errorCode: Code.INVALID_ARGUMENT, errorMessage: 'the request asks for nothing' } };
}

function notFound(what: string): Answer {
  return { errorResponse: { errorCode: Code.NOT_FOUND, errorMessage: `this server knows no such ${what}` } };
}
