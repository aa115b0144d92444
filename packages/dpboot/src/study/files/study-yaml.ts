import { checkObject } from '@dpboot/numeric';
import { Document, isCollection, isPair, isScalar, visit } from 'yaml';
import type { StudySpec } from '../definition/spec.js';
import { exactly } from '../../wording/decimal.js';

/** These have a line for each entry, however short. */
const SECTIONS = ['questions', 'columns', 'derive'];

/**
 * A study as the text of a file, which `parseStudy` and `dpboot run` read.
 *
 * @example
 * ```ts
 * import { studyYaml } from 'dpboot';
 *
 * const questions = [{ statistic: 'mean', column: 'wage', bounds: [0, 2500] }];
 * console.log(studyYaml({ source: 'wages.csv', privacy: { epsilon: 1, delta: 1e-6 }, questions }));
 * ```
 */
export function studyYaml(spec: StudySpec): string {
  const document = new Document(checkObject('spec', spec), {
    aliasDuplicateObjects: false,
    // Quotes "no" too, which an editor on YAML 1.1 would take for false.
    compat: 'yaml-1.1',
  });
  visit(document, {
    Collection(_, node, ancestors) {
      const keys = ancestors.filter(isPair).map(({ key }) => (isScalar(key) ? key.value : key));
      const isSection = keys.length === 1 && SECTIONS.includes(keys[0] as string);
      const isOfMaps = node.items.some((item) => isPair(item) && isCollection(item.value));
      node.flow = keys.length > 0 && !isSection && !(isOfMaps && keys[0] === 'questions');
    },
    Scalar(_, node) {
      if (typeof node.value === 'number' && exactly(node.value).includes('e')) node.format = 'EXP';
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
