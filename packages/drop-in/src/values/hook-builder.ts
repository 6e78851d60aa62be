/** Collects an interceptor's hooks one by one. */
export abstract class HookBuilder<Hooks extends object> {
  private readonly hooks: Partial<Hooks> = {};

  build(): Partial<Hooks> {
    return { ...this.hooks };
  }

  protected with<Name extends keyof Hooks>(name: Name, hook: Hooks[Name]): this {
    this.hooks[name] = hook;
    return this;
  }
}
