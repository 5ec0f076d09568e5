// Each set of kernels is a module of its own, so that a bundle holds only the one that it uses.
import type { Code } from './code.js';
import { FACILITY } from './generated/facility.js';
import { GENERAL } from './generated/general.js';
import type { FacilityKernels } from './kernels/facility/index.js';
import type { Kernels } from './kernels/index.js';
import { facilityTwins } from './twins/facility/index.js';
import { generalTwins } from './twins/index.js';

export interface KernelSet<K> {
  code: Code;
  twins(): K;
}

export const GENERAL_KERNELS: KernelSet<Kernels> = { code: GENERAL, twins: generalTwins };
export const FACILITY_KERNELS: KernelSet<FacilityKernels> = {
  code: FACILITY,
  twins: facilityTwins,
};
