// The parts of descriptor.proto that adapters look at, as plain objects without defaults.

import { qualify } from '../names.js';

export interface FieldDescriptor {
  name: string;
  label?: string | number;
  type?: string | number;
  typeName?: string;
  extendee?: string;
  jsonName?: string;
  defaultValue?: string;
  oneofIndex?: number | undefined;
  proto3Optional?: boolean;
  options?: { packed?: boolean | undefined };
}

interface ScopeDescriptor {
  name: string;
  enumType?: { name: string; value?: { number?: number }[] }[];
  extension?: FieldDescriptor[];
}

export interface MessageDescriptor extends ScopeDescriptor {
  field?: FieldDescriptor[];
  nestedType?: MessageDescriptor[];
  oneofDecl?: unknown[];
  extensionRange?: { start: number; end: number }[];
  reservedRange?: { start: number; end: number }[];
  options?: { mapEntry?: boolean };
}

export interface FileDescriptor extends ScopeDescriptor {
  package?: string;
  syntax?: string | undefined;
  messageType?: MessageDescriptor[];
  service?: { method?: { inputType?: string; outputType?: string }[] }[];
}

/** Each message of a file, nested ones too, with its full name. */
export function messagesOf(file: FileDescriptor): [fullName: string, message: MessageDescriptor][] {
  const within = (scope: string, messages: MessageDescriptor[] = []): [string, MessageDescriptor][] =>
    messages.flatMap((message) => {
      const fullName = qualify(scope, message.name);
      return [[fullName, message], ...within(fullName, message.nestedType)];
    });
  return within(file.package ?? '', file.messageType);
}
