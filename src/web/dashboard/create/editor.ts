import type { Bound } from "../parts/fields";
import type { Form } from "./form";

/** What each part of the form is given. */
export interface Editor {
  form: Form;
  change(fields: Partial<Form>): void;
  /** Ties a control to the field of this name. */
  bind(name: string): Bound;
}
