export { Layout, type Partition } from '../../sampling/layout';
