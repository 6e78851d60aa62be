// The features and options for other languages' generators, which protoc has built in and protobufjs lacks.
// Only their names and numbers are here: with those, a file that sets one gets the descriptor that protoc gives it.

type Values = readonly string[];

function file(packageName: string, extendee: string, extension: string, declarations: string): string {
  return `package ${packageName}; import "google/protobuf/descriptor.proto";
    extend google.protobuf.${extendee} { optional ${extension}; } ${declarations}`;
}

/** Numbers its fields from 1. */
function message(name: string, fields: Values, ...nested: Values): string {
  const numbered = fields.map((field, index) => `optional ${field} = ${index + 1};`);
  return `message ${name} { ${[...numbered, ...nested].join(' ')} }`;
}

/** Numbers its values from 0. */
function enumOf(name: string, values: Values, prefix = ''): string {
  return `enum ${name} { ${values.map((value, index) => `${prefix}${value} = ${index};`).join(' ')} }`;
}

const CPP = message(
  'CppFeatures',
  [
    'bool legacy_closed_enum',
    'StringType string_type',
    'bool enum_name_uses_string_view',
    'RepeatedType repeated_type',
  ],
  enumOf('StringType', ['STRING_TYPE_UNKNOWN', 'VIEW', 'CORD', 'STRING']),
  enumOf('RepeatedType', ['REPEATED_TYPE_UNKNOWN', 'LEGACY', 'PROXY']),
);

const JAVA = message(
  'JavaFeatures',
  [
    'bool legacy_closed_enum',
    'Utf8Validation utf8_validation',
    'bool large_enum',
    'bool use_old_outer_classname_default',
    'NestInFileClassFeature.NestInFileClass nest_in_file_class',
  ],
  enumOf('Utf8Validation', ['UTF8_VALIDATION_UNKNOWN', 'DEFAULT', 'VERIFY']),
  message(
    'NestInFileClassFeature',
    [],
    enumOf('NestInFileClass', ['NEST_IN_FILE_CLASS_UNKNOWN', 'NO', 'YES', 'LEGACY']),
  ),
);

const GO = message(
  'GoFeatures',
  [
    'bool legacy_unmarshal_json_enum',
    'APILevel api_level',
    'StripEnumPrefix strip_enum_prefix',
    'OptimizeModeFeature.OptimizeMode optimize_mode',
  ],
  enumOf('APILevel', ['LEVEL_UNSPECIFIED', 'OPEN', 'HYBRID', 'OPAQUE'], 'API_'),
  enumOf('StripEnumPrefix', ['UNSPECIFIED', 'KEEP', 'GENERATE_BOTH', 'STRIP'], 'STRIP_ENUM_PREFIX_'),
  message('OptimizeModeFeature', [], enumOf('OptimizeMode', ['OPTIMIZE_MODE_UNSPECIFIED', 'SPEED', 'CODE_SIZE'])),
);

const CSHARP = message('CSharpFeatures', ['bool nullable_reference_types']);
const CPP_FILE = message('CppFileOptions', ['string namespace']);
const JSON_VALUE = message('JsonEnumValueOptions', ['string string']);

/** The text of each, by its path within google/protobuf. */
export const LANGUAGE_FILES: ReadonlyMap<string, string> = new Map([
  ['cpp_features.proto', file('pb', 'FeatureSet', 'CppFeatures cpp = 1000', CPP)],
  ['java_features.proto', file('pb', 'FeatureSet', 'JavaFeatures java = 1001', JAVA)],
  ['go_features.proto', file('pb', 'FeatureSet', 'GoFeatures go = 1002', GO)],
  ['c_sharp_features.proto', file('pb', 'FeatureSet', 'CSharpFeatures csharp = 1004', CSHARP)],
  ['cpp_file_options.proto', file('pb.file', 'FileOptions', 'CppFileOptions cpp = 990', CPP_FILE)],
  ['cpp_options.proto', 'package pb; import public "google/protobuf/cpp_file_options.proto";'],
  [
    'json_enumvalue_options.proto',
    file('pb.enumvalue', 'EnumValueOptions', 'JsonEnumValueOptions json = 998', JSON_VALUE),
  ],
  ['json_options.proto', 'package pb; import public "google/protobuf/json_enumvalue_options.proto";'],
]);
