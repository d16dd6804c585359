// A lock file pins what some rules gave. One of version 1 is checked under its own rules, so that it stays valid.

export interface RuleSet {
  readonly readsModuleMetadata: boolean;
  /** Whether profiles are judged by the operating system, the architecture and the JDK's vendor. */
  readonly knowsMachine: boolean;
  readonly platformsExclude: boolean;
  /** Whether exclusions and versions hold across a relocation. */
  readonly seesThroughRelocations: boolean;
  readonly releasesBeatPreviews: boolean;
  readonly projectsReplaceModules: boolean;
  readonly jarsPrecedeTheirDependencies: boolean;
}

function allOf(value: boolean): RuleSet {
  return {
    readsModuleMetadata: value,
    knowsMachine: value,
    platformsExclude: value,
    seesThroughRelocations: value,
    releasesBeatPreviews: value,
    projectsReplaceModules: value,
    jarsPrecedeTheirDependencies: value,
  };
}

export const CURRENT_RULES = allOf(true);
export const RULES_OF_LOCK_VERSION_1 = allOf(false);
