#!/usr/bin/env node
import { pluginMain } from '@switchyard/cli';

await pluginMain();
