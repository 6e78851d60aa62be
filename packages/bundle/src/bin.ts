#!/usr/bin/env node
import { main } from '@switchyard/cli';

await main();
