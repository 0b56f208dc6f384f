import type { Declaration, OptionDeclaration } from './declaration.ts';

/**
 * What a command's action gets: its arguments and flags by name, as `program.ts` has commander parse them. One that
 * may be left out is `undefined` rather than optional, so that a helper can insist on its being declared.
 */
export type OptionsOf<Command extends Declaration> = ArgumentsOf<Command> & FlagsOf<Command>;

type ArgumentsOf<Command> = Command extends { arguments: object } ? ArgumentValues<Command['arguments']> : unknown;
type FlagsOf<Command> = Command extends { options: Flags } ? FlagValues<Command['options']> : unknown;
type Flags = readonly OptionDeclaration[];

/** `<job>` has to be given, and `[file]` does not. */
type ArgumentValues<Arguments> = {
  -readonly [Text in keyof Arguments as ArgumentName<Text>]: Text extends `<${string}>` ? string : string | undefined;
};

type ArgumentName<Text> = Text extends `<${infer Name}>` | `[${infer Name}]` ? Name : never;

export type FlagValues<List extends Flags> = {
  [Flag in List[number] as FlagName<Flag['flags']>]: Flag extends AlwaysSet ? Value<Flag> : Value<Flag> | undefined;
};

type AlwaysSet = { required: true } | { default: unknown } | { flags: `--no-${string}` };

// prettier-ignore
type Value<Flag> =
  Flag extends { choices: readonly (infer Choice)[] } ? Choice :
  Flag extends { repeatable: true } ? string[] :
  Flag extends { integerFrom: number } ? number :
  Flag extends { flags: `${string} <${string}>` } ? string :
  boolean;

/** `-s, --select <jobs>` is `select`, `--dry-run` is `dryRun`, and `--no-wait` is `wait`. */
// prettier-ignore
type FlagName<Text> =
  Text extends `${infer Flag} <${string}>` ? FlagName<Flag> :
  Text extends `--no-${infer Name}` ? CamelCase<Name> :
  Text extends `${string}--${infer Name}` ? CamelCase<Name> :
  never;

type CamelCase<Text extends string> = Text extends `${infer First}-${infer Rest}`
  ? `${First}${Capitalize<CamelCase<Rest>>}`
  : Text;
