/**
 * VS Code calls a document clean when its position in the undo stack is the one that it had when a save ended. Saving,
 * undoing and making one new edit reaches that position with other content, and so does undoing during a save. This
 * follows the same position, to tell when VS Code is about to be wrong.
 */
export class DirtyMark {
  private position = 0;
  private savedPosition = 0;
  /** VS Code has been told of a change outside the stack, which holds until the next save or revert. */
  private isForced: boolean;

  constructor(isRestored: boolean) {
    this.isForced = isRestored;
  }

  get looksClean(): boolean {
    return !this.isForced && this.position === this.savedPosition;
  }

  move(by: 1 | -1): void {
    this.position += by;
  }

  force(): void {
    this.isForced = true;
  }

  saved(): void {
    this.savedPosition = this.position;
    this.isForced = false;
  }

  reverted(): void {
    this.position = this.savedPosition;
    this.isForced = false;
  }
}
