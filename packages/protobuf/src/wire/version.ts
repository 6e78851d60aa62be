/** The version of generated code that the generator prints. Code of every earlier version must go on running. */
export const CODE_VERSION = 1;

export type CodeVersion = 1;

export function checkVersion(version: number, name: string): void {
  if (version === CODE_VERSION) return;
  throw new Error(
    `The code of ${name} was generated in version ${version}, but this Switchyard runs only version ${CODE_VERSION}: ` +
      'upgrade Switchyard, or generate the code again',
  );
}
