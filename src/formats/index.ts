// `tieline/formats`: case files for programs that use `tieline/engine`.
export { type Case, loadCase } from './read-case';
export { writeMatpower } from './matpower/write-matpower';
export { writeNative } from './native/write-native';
