import { inprocTransport } from '@switchyard/transport-inproc';

/** `target`, with some members replaced. */
function override(target, replacements = {}) {
  return new Proxy(target, {
    get(_target, name) {
      if (name in replacements) return replacements[name];
      const value = target[name];
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
}

/**
 * A sound transport with a fault put in. Each hook is given the sound object and its side, and returns the
 * members to replace: `provider`, `connection`, `connectionEvents`, `stream` and `events`. `head` returns a head.
 */
export function tamper(hooks) {
  const sound = inprocTransport({ mode: 'serialize' });
  const apply = (hook, target, side) => override(target, hooks[hook]?.(target, side));
  const provider = override(sound, {
    connect(options, events) {
      const connection = sound.connect(options, apply('connectionEvents', events, 'client'));
      const openStream = (head, limits, streamEvents) => {
        const stream = connection.openStream(
          hooks.head?.(head) ?? head,
          limits,
          apply('events', streamEvents, 'client'),
        );
        return apply('stream', stream, 'client');
      };
      return apply('connection', override(connection, { openStream }), 'client');
    },
    listen: (options, accept) =>
      sound.listen(options, (connection) => {
        const events = accept(apply('connection', connection, 'server'));
        const onStream = (stream, head) =>
          apply('events', events.onStream(apply('stream', stream, 'server'), head), 'server');
        return apply('connectionEvents', override(events, { onStream }), 'server');
      }),
  });
  return apply('provider', provider);
}
