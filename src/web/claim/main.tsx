import { mount } from "../ui/mount";
import { ClaimPage } from "./page";

mount(ClaimPage);
