import { PageHeading } from '../parts/panel';
import { Disturbances, LinkFailures } from './disturbances';

export function InstructorPage() {
  return (
    <div className="page">
      <PageHeading title="Instructor" />
      <div className="columns">
        <Disturbances />
        <LinkFailures />
      </div>
    </div>
  );
}
