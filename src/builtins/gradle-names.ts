export { refuseAssignments as refuseGradleNames } from '../files/refused-assignments.js';
