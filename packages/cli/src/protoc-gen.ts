#!/usr/bin/env node
import { pluginMain } from './index.js';

await pluginMain();
