import { mount } from "../ui/mount";
import { DashboardPage } from "./page";

mount(DashboardPage);
