import { mount } from "../ui/mount";
import { DoorPage } from "./page";

mount(DoorPage);
