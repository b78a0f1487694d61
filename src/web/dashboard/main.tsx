import { mount } from "../ui/mount";
import { Screen } from "../ui/screen";

mount(() => <Screen title="Dashboard" icon="drop" />);
