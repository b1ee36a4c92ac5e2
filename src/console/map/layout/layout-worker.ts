import { type Graph, layOut } from './lay-out';

addEventListener('message', ({ data }: MessageEvent<Graph>) => postMessage(layOut(data)));
