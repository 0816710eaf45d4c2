/** Where a model's command is run, inside the store. Nothing that is said there becomes memory, and no hook speaks. */
export const LEARNING_FOLDER = 'retrace-learning';

/** Set for that command, whose hooks inherit it. */
export const LEARNING_VARIABLE = 'RETRACE_LEARNING';

export function isLearningFolder(folder: string | undefined): boolean {
  return folder?.split(/[\\/]/).at(-1) === LEARNING_FOLDER;
}
