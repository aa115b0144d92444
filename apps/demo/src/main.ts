import { guaranteeView } from './guarantee/view.js';
import { analyseView } from './analyse/view.js';
import { coverageView } from './coverage/view.js';
import { startNavigation } from './ui/navigation.js';
import { startThemeSwitch } from './ui/theme-switch.js';
import { addTypeface } from './ui/typeface.js';

addTypeface();
startThemeSwitch();
startNavigation({ analyse: analyseView, guarantee: guaranteeView, coverage: coverageView });
