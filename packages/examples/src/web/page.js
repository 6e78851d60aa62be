import { createChannel, createClient } from '@switchyard/grpc/web';
import { Echo } from './generated/echo.js';

const clients = {
  'web:': createClient(Echo, createChannel('web:/rpc')),
  'ws:': createClient(Echo, createChannel(`ws://${location.host}/rpc`)),
};

async function textsOf(replies) {
  const texts = [];
  for await (const { text } of replies) texts.push(text);
  return texts.join(', ');
}

const calls = {
  Unary: async (echo, text) => (await echo.unary({ text }, { timeoutMs: 10_000 })).text,
  'Server stream': (echo, text) => textsOf(echo.down({ text, n: 3 })),
  'Two-way stream': (echo, text) => textsOf(echo.bidi([{ text }, { text: 'again' }])),
  Error: (echo) => echo.unary({ text: '' }),
};

const form = document.querySelector('form');
const table = document.querySelector('tbody');

async function callAll() {
  table.replaceChildren();
  for (const [address, echo] of Object.entries(clients)) {
    for (const [name, call] of Object.entries(calls)) {
      const result = await call(echo, form.elements.text.value).catch((error) => error.message);
      const row = table.insertRow();
      for (const text of [address, name, result]) row.insertCell().textContent = text;
    }
  }
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  callAll();
});
callAll();
