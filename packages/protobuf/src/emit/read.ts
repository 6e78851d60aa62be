import { isMessage } from '../schema/model.js';
import { fillBytes } from './defaults.js';
import {
  formOf,
  keyTypeOf,
  type Layout,
  readProperty,
  type Slot,
  setField,
  type Target,
  valueTypeOf,
} from './layout.js';
import { block, indent, type Lines, property, quote, when, wire } from './text.js';

export function emitRead(layout: Layout, target: Target): Lines {
  const { slots } = layout;
  // Where no property names a oneof's member, a variable does.
  const members = (target.oneofs ? [] : layout.oneofs).map(({ members }, index) => {
    const keys = `[${members.map(({ field }) => quote(field.key)).join(', ')}]`;
    return `let $member${index} = isMerging ? ${wire('memberOf', 'result', keys)} : undefined;`;
  });
  const cases = [
    ...slots.flatMap((slot) => readField(slot, layout, target)),
    'default:',
    '  reader.keepUnknown(result);',
  ];
  const required = slots
    .filter(({ field }) => field.presence === 'required')
    .map(({ field, label }) => `${wire('checkRequired', readProperty('result', field.key), label)};`);
  const body = [
    ...members,
    ...block('while (reader.hasMore()) {', block('switch (reader.tag()) {', cases)),
    ...required,
    ...fillBytes(layout, target),
  ];
  return block(`read(reader, result${members.length > 0 ? ', isMerging' : ''}) {`, body, '},');
}

function readField(slot: Slot, layout: Layout, target: Target): Lines {
  const { field, label, valueTag, blockTag } = slot;
  const type = valueTypeOf(slot, target);
  const form = formOf(slot, target);
  if (slot.shape === 'map') {
    const entry = wire('readEntry', 'reader', 'result', quote(field.key), keyTypeOf(slot), type, label, form);
    return onTag(blockTag, [`${entry};`]);
  }
  const value = `${type}.read(reader, ${form ? `${label}, ${form}` : label})`;
  const isClosed = typeof field.type !== 'string' && field.type.kind === 'enum' && field.type.isClosed;
  const ifAdmitted = (body: Lines): Lines => (isClosed ? when(`${type}.admits(reader, result)`, body) : body);
  if (slot.shape === 'single') {
    const merged = isMessage(field.type) ? `${type}.merge(reader, ${readProperty('result', field.key)})` : value;
    return onTag(valueTag, ifAdmitted([...switchMember(slot, layout, target), ...setField(slot, merged, target)]));
  }
  const item = ifAdmitted([`${listOf(slot, target)}.push(${value});`]);
  // Either encoding of a list is accepted, whichever the field declares.
  const packed = block('for (const end = reader.enter(); reader.staysWithin(end); ) {', item);
  return [...onTag(valueTag, item), ...(slot.isPackable ? onTag(blockTag, packed) : [])];
}

function onTag(tag: number, body: Lines): Lines {
  return [`case ${tag}:`, ...indent([...body, 'break;'])];
}

function switchMember(slot: Slot, { oneofs }: Layout, target: Target): Lines {
  const { key, oneof } = slot.field;
  const index = oneofs.findIndex((each) => each.oneof === oneof);
  if (oneof === undefined || index < 0) return [];
  if (target.oneofs) return [`${wire('switchMember', 'result', readProperty('result', oneof.key), quote(key))};`];
  return [`$member${index} = ${wire('switchMember', 'result', `$member${index}`, quote(key))};`];
}

/** The list of a field, made if need be. */
function listOf({ field: { key } }: Slot, { defaults, isTypeScript }: Target): string {
  const ownList =
    key in Object.prototype ? wire('ownList', 'result', quote(key)) : `(${property('result', key)} ??= [])`;
  const list = defaults ? property('result', key) : ownList;
  return isTypeScript ? `(${list} as unknown[])` : list;
}
