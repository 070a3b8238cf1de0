declare module 'prismjs/components/prism-core.js' {
  const core: Omit<typeof import('prismjs'), 'manual'> & { manual: boolean };
  export default core;
}

declare module 'prismjs/components/*';
