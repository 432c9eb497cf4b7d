#!/usr/bin/env node
import { load } from './loader';

load('./program.cjs');
