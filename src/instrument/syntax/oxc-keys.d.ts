declare module 'oxc-parser/src-js/generated/visit/keys' {
  const keys: Record<string, string[]>;
  export default keys;
}
