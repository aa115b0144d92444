export { htmlReport } from './html-report.js';
export { htmlResults, type HtmlResults } from './html-results.js';
